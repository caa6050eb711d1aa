using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Formats.Probes;

/// <summary>Several probes of one session, one after another. Each one's times become seconds as they are read.</summary>
internal sealed class ProbesRecording : RawRecording
{
    private readonly RawRecording[] probes;
    private readonly ProbeNeurons neurons;
    private readonly double[] rates;

    public ProbesRecording(RawRecording[] probes, SourceOptions options)
        : base(probes[0].Path)
    {
        this.probes = probes;
        CheckUnits(options);
        rates = Array.ConvertAll(probes, probe => RateOf(probe, options));
        neurons = new(probes, string.Join(" + ", probes.Select(probe => probe.Path)));
        Files = [.. probes.SelectMany(probe => probe.Files).Distinct()];

        // Every sorter's filter names labels of the same column.
        RowFilter[] filters = [.. probes.Select(probe => probe.DefaultFilter).OfType<RowFilter>()];
        string labels = string.Join(',', filters.SelectMany(filter => filter.Value.Split(',')).Distinct());
        DefaultFilter = filters is [var first, ..] ? first with { Value = labels } : null;
    }

    public override string Format => $"{probes.Length} probes ({string.Join("; ", probes.Select(probe => probe.Format).Distinct())})";

    public override long[] NeuronIds => neurons.Ids;

    public override Table NeuronColumns => neurons.Columns;

    public override bool ListsSilentNeurons => probes.All(probe => probe.ListsSilentNeurons);

    public override RowFilter? DefaultFilter { get; }

    public override long SpikeCount => probes.Sum(probe => probe.SpikeCount);

    public override long[]? RisingStretches
    {
        get
        {
            List<long> all = [0];
            foreach (var probe in probes)
            {
                if (probe.RisingStretches is not { } own)
                {
                    return null;
                }

                long before = all[^1];
                all.AddRange(own.Skip(1).Select(end => before + end));
            }

            return [.. all];
        }
    }

    public override bool OwnUnitOutranksSampleRate => true;

    public override bool KnowsSampleRate => probes.All(probe => probe.KnowsSampleRate);

    public override long ReaderBytes => probes.Sum(probe => probe.ReaderBytes);

    public override long HeldBytes => probes.Sum(probe => probe.HeldBytes);

    public override IReadOnlyList<string> Files { get; }

    public override IReadOnlyList<string> TrialTables => [.. probes.SelectMany(probe => probe.TrialTables).Distinct()];

    public override TrialTable ReadTrials(string name)
    {
        TrialTable[] tables = [.. probes.Where(probe => probe.TrialTables.Contains(name)).Select(probe => probe.ReadTrials(name))];
        if (Array.Find(tables, table => !Agree(table.Columns, tables[0].Columns)) is { } other)
        {
            throw new HelixInputException(
                $"The probes have different trials: {tables[0].Columns.Place} and {other.Columns.Place}. "
                + $"If they are of one session, give its trials with {OptionName.Table.Taking("FILE")}.");
        }

        return tables[0];
    }

    public override unsafe SpikeReader OpenSpikes(NeuronIndex index)
    {
        SpikeReader[] readers = [.. probes.Select((probe, at) => probe.OpenSpikes(index.Part(probe.NeuronIds, at * neurons.Stride)))];
        return (first, spikes) =>
        {
            for (int probe = 0, done = 0; done < spikes.Count; probe++)
            {
                long held = probes[probe].SpikeCount;
                if (first < held)
                {
                    var part =
                        new SpikeSpan(spikes.Times + done, spikes.Positions + done, (int)Math.Min(spikes.Count - done, held - first));
                    readers[probe](first, part);
                    Divide(part.TimeSpan, rates[probe]);
                    done += part.Count;
                }

                first = Math.Max(0, first - held);
            }
        };
    }

    public override void Dispose() => Array.ForEach(probes, probe => probe.Dispose());

    [MethodImpl(Hot)]
    private static void Divide(Span<double> times, double rate)
    {
        foreach (ref double time in times)
        {
            time /= rate;
        }
    }

    /// <summary>True if the columns that both have are the same.</summary>
    private static bool Agree(Table one, Table other)
    {
        static IEnumerable<string> Cells(Table table, string name) => Enumerable.Range(0, table.Rows).Select(table.Find(name)!.Text);
        return one.Rows == other.Rows && one.Names.Intersect(other.Names).All(name => Cells(one, name).SequenceEqual(Cells(other, name)));
    }

    private static double RateOf(RawRecording probe, SourceOptions options)
    {
        if (probe is { KnowsSampleRate: true, TicksPerSecond: { } own } && options.SampleRate is { } given && given != own)
        {
            options.Warn(
                $"{probe.Path} keeps its own rate, {own} Hz: among several probes, {OptionName.SampleRate} is for those that state none.");
        }

        return probe.TicksPerSecond ?? options.SampleRate ?? throw new HelixInputException(
            $"{probe.Path} gives its times in samples, and no rate. Give {OptionName.SampleRate.Taking("HZ")}.");
    }

    private void CheckUnits(SourceOptions options)
    {
        bool anyCountsSamples = probes.Any(probe => probe.KnowsSampleRate);
        bool isUnitRight = options.TimeUnit switch
        {
            null => true,
            TimeUnit.Samples => KnowsSampleRate,
            TimeUnit.Seconds => !anyCountsSamples,
            _ => false,
        };
        if (!isUnitRight || (options.SampleRate is not null && !anyCountsSamples))
        {
            var option = isUnitRight ? OptionName.SampleRate : OptionName.TimeUnit;
            throw new HelixInputException($"{option} does not apply to these probes, which each have their format's unit. Leave it out.");
        }
    }
}
