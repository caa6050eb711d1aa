using Helix.Gpu.Tests.Support;
using PureHDF;

namespace Helix.Gpu.Tests.Files;

public sealed class MessyRecordingTests : SourceTest
{
    [Fact]
    public void TimesOutOfOrderOrNaNGiveTheRightResultAndNameTheNeuron()
    {
        double[][] units = [.. Known.Units];
        (units[1], units[3]) = ([.. units[1].Reverse()], [.. units[3], double.NaN]);
        Known.AssertFingerprints(Transform((Known with { Units = units }).WriteNwb(Input)));
        AssertWarned("out of order for neuron 2.");
        AssertWarned("left out: neuron 7.");
    }

    [Fact]
    public void NoSpikeInAnyWindowShowsBothRanges()
    {
        (Known with { Units = [.. Known.Units.Select(times => Array.ConvertAll(times, time => 1000 * (time + 5)))] }).WriteNwb(Input);
        AssertTransformRefused("the windows from 0 to 7 s. Check --time-unit", Input);
        Known.AssertFingerprints(Transform(Input, "--time-unit", "ms", "--time-offset", -5));
    }

    [Fact]
    public void DroppedTrialsAreCountedByReasonAndALostLabelIsNamed()
    {
        Known.WriteNwb(
            Input,
            ("intervals/trials/cue", new[] { 0, double.NaN, 4, 6 }),
            ("intervals/trials/outcome", new[] { "hit", "miss", "hit", "hit" }),
            ("intervals/invalid_times/start_time", new[] { 4.5 }),
            ("intervals/invalid_times/stop_time", new[] { 6.0 }));
        Transform(Input, "--align", "cue", "--window", "0:1");
        Assert.Equal([0, 3], Read<long[]>("trials/row"));
        Array.ForEach(["cue is NaN", "overlaps invalid_times", "outcome = miss"], AssertWarned);
        Known.AssertFingerprints(Transform(Input, "--keep-invalid"));
        Transform(Input, "--keep-invalid", "--trials-where", "outcome=HIT", "--trials-where", "cue>0");
        Assert.Equal([2, 3], Read<long[]>("trials/row"));
    }

    [Fact]
    public void UnobservedTimeIsReported()
    {
        double[] intervals = [0, 8, 0, 2.5, 2.5, 4.5, 0, 8, 0, 8, 3, 8, 0, 8];
        Transform(Known.WriteNwb(Input, ("units/obs_intervals", new H5Dataset(intervals, fileDims: [7, 2])), ("units/obs_intervals_index", new[] { 1, 3, 4, 5, 6, 7 })));
        Assert.Equal([1, 1, 1, 1], Read<long[]>("trials/unobserved_neurons"));
        AssertWarned("unobserved");
    }

    [Fact]
    public void AUnitsTableMayLieUnderProcessing()
    {
        Known.WriteNwb(
            Input,
            ("units/spike_times", null),
            ("processing/ecephys/sorted/id", new[] { 4 }),
            ("processing/ecephys/sorted/spike_times", Known.Units[2]),
            ("processing/ecephys/sorted/spike_times_index", new[] { Known.Units[2].Length }));
        Only(2).AssertFingerprints(Transform(Input));
    }

    [Fact]
    public void TheLineThatInfoSuggestsWorks()
    {
        string[] words = ((string)Run("info", Kilosort())["try"]!).Split(' ');
        Assert.Equal(Spikes.Length, (int)Run([.. words[1..^1], Output])["spikes"]!);
    }
}
