using System.Runtime.InteropServices;
using Helix.Gpu.Analysis;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Report;
using Helix.Gpu.Report.Sequences;

namespace Helix.Gpu.Tests.Analyses;

/// <summary>The figures of findings that are known, and not searched for.</summary>
public sealed unsafe class SequenceFigureTests : IDisposable
{
    private const int Members = 30;

    private readonly List<GCHandle> pins = [];
    private readonly Random random = new(5);

    public void Dispose() => pins.ForEach(pin => pin.Free());

    [Fact]
    public void APerfectSequenceIsTheLastHelixButOne()
    {
        var (findings, source, _) = Plant(neurons: 100, trials: 3, seconds: 20, sequences: 1, noiseSpikes: 0);
        using var walk = new SpikeWalk(source, 100, default);
        var spectrum = SequenceSpectrum.Of(findings.Sequences[0], walk);

        Assert.Equal(findings.Sequences[0].Events.Length, spectrum.Events);
        Assert.All(spectrum.Learned.Index(), helix => Assert.Equal(helix.Index + 1 == Members - 1 ? 1 : 0, helix.Item, 1e-9));
        Assert.InRange(spectrum.Given.Max(), 0.1, 0.5);
    }

    [Fact]
    public void TheStretchIsWhereTheEventsAre()
    {
        static Occurrence At(int trial, double time) => new(trial, time, new(time - 0.5, time + 0.5));
        var clock = new JoinedClock([new(1, new(500, 600)), new(0, new(0, 100))]);
        Occurrence[] events = [At(1, 510), At(1, 594), At(1, 598), At(0, 1), At(0, 3), At(0, 7), At(0, 80)];
        var stretch = RasterStretch.Choose([new(0.01, [], events)], clock, affordable: 1000);

        Assert.Equal(new Window(93, 108), stretch);
        Assert.Equal([new(1, new(593, 600)), new(0, new(0, 8))], clock.PartsOf(stretch));
    }

    [Theory]
    [InlineData(150, 1, 300, 3, 45_000, "not a typical one")]
    [InlineData(150, 40, 4, 2, 600, "Grey lines part the trials")]
    [InlineData(1_000_000, 1, 60, 8, 200_000, "Of the 1,000,000 neurons, 280 are drawn")]
    [InlineData(60, 1, 20, 1, 200_000, "% of their spikes is drawn")]
    [InlineData(150, 1, 300, 0, 45_000, "With no sequence")]
    [InlineData(150, 2, 10, 0, 0, "With no sequence")]
    public void TheRasterIsSmallAndExplained(int neurons, int trials, double seconds, int sequences, int noiseSpikes, string caption)
    {
        var (findings, source, searched) = Plant(neurons, trials, seconds, sequences, noiseSpikes);
        var raster = SequenceRaster.Draw(findings, source, neurons, searched, new());
        var fingerprint = SequenceFingerprint.Draw(findings, source, neurons, "spike", new());

        Assert.Contains(caption, raster.Figure.Caption, StringComparison.Ordinal);
        Assert.InRange(raster.Svg.Length, 1000, 3 << 20);
        Assert.Equal(sequences == 0, fingerprint is null);
    }

    /// <summary>Sequences of 1 s, whose members are evenly spaced in time and scattered over the neurons.</summary>
    private (SequenceFindings, ISpikeSource, SearchedTime[]) Plant(int neurons, int trials, double seconds, int sequences, int noiseSpikes)
    {
        int[] positions = [.. Enumerable.Range(1, neurons)];
        random.Shuffle(positions);
        SearchedTime TimeOf(int trial) => new(trial, new(1000 * trial, 1000 * trial + seconds));
        SearchedTime[] searched = [.. Enumerable.Range(0, trials).Select(TimeOf)];
        LearnedSequence[] planted = [.. positions.Chunk(Members).Take(sequences).Select(members => SequenceOf(members, searched))];

        IEnumerable<(double Time, int Position)> SpikesOf(SearchedTime part) =>
        [
            .. Enumerable.Range(0, noiseSpikes)
                .Select(_ => (part.Window.Start + seconds * random.NextDouble(), random.Next(1, neurons + 1))),
            .. from sequence in planted
               from occurrence in sequence.Events
               where occurrence.Trial == part.Trial
               from member in sequence.Members
               select (occurrence.Time + member.Lag, member.Position),
        ];

        var byTrial = Array.ConvertAll(searched, part => SpikesOf(part).ToArray());
        var spikes = byTrial.SelectMany(ofTrial => ofTrial).ToArray();
        var source = new MemorySource();
        source.Point(
            trials,
            Pin(searched.Select(part => part.Window.Start)),
            Pin(searched.Select(part => part.Window.Stop)),
            Pin(Enumerable.Range(0, trials + 1).Select(count => byTrial.Take(count).Sum(ofTrial => (long)ofTrial.Length))),
            Pin(spikes.Select(spike => spike.Time)),
            Pin(spikes.Select(spike => spike.Position)));
        return (new(planted, 24, 0.001, trials * seconds, spikes.Length), source, searched);
    }

    private LearnedSequence SequenceOf(int[] positions, SearchedTime[] searched)
    {
        Member[] members = [.. positions.Select((position, place) => new Member(position, (place + 0.5) / Members - 0.5, 0.02))];
        var events =
            from part in searched
            from slot in Enumerable.Range(0, (int)(part.Window.Length / 4))
            let time = part.Window.Start + 4 * slot + 0.5 + 3 * random.NextDouble()
            select new Occurrence(part.Trial, time, new(time - 0.5, time + 0.5));
        return new(0.001, members, [.. events]);
    }

    private T* Pin<T>(IEnumerable<T> values)
        where T : unmanaged
    {
        pins.Add(GCHandle.Alloc(values.ToArray(), GCHandleType.Pinned));
        return (T*)pins[^1].AddrOfPinnedObject();
    }
}
