using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Formats.SpikeTables;

/// <summary>Spikes in one or more text tables: plain ones, NEST's and SONATA's.</summary>
internal sealed class TextRecording : RawRecording
{
    private readonly SpikeColumns columns;
    private readonly OrderedDictionary<long, long> neurons = [], trials = [];
    private readonly SortedSet<string> populations = new(StringComparer.Ordinal);
    private readonly long[] trialNumbers = [], trialOffsets = [];
    private readonly ParsedSpikes spikes;
    private readonly UnitLabels? labels;
    private readonly TableNeurons found;

    public TextRecording(string path, IReadOnlyList<string> files, SourceOptions options)
        : base(path)
    {
        Files = files;
        var tables = files.Select(file => new TextTable(file, SpikeColumns.KnownNames, options.Text, options.Warn)).ToArray();
        tables = NestFiles.OnlySpikes(tables, options);

        // NEST leaves an empty file for a process that recorded nothing.
        var filled = tables.Where(table => table.Sample.Count > 0).DefaultIfEmpty(tables[0]).ToArray();
        columns = SpikeColumns.Of(filled[0], options);
        bool repeatsFile = files.Select(System.IO.Path.GetFullPath).Distinct().Count() < files.Count;
        if (repeatsFile || filled.Any(table => !SpikeColumns.Of(table, options).IsLike(columns)))
        {
            throw new HelixInputException($"The files with {filled[0].Path} repeat one, or differ in their columns or units. "
                + "Give only the spike files of one recording, each once.");
        }

        bool areNamed = UnitLabels.AreNames(filled, columns.Neuron);
        labels = areNamed || columns.Sites.Length > 0 ? new(path, columns, areNamed) : null;
        spikes = new(options.MemoryBytes);
        try
        {
            Array.ForEach(filled, table => Parse(table, options));
            if (populations.Count > 0 || options.Population is not null)
            {
                SourceOptions.Choose(path, $"{OptionName.Population}", options.Population, [.. populations], "populations");
            }

            if (neurons.Count == 0)
            {
                throw new HelixInputException($"{path} has no spikes. Check the file.");
            }

            found = labels?.Finish(options.Warn) ?? TableNeurons.OfIds(path, [.. neurons.Keys]);
            if (IsCutIntoTrials)
            {
                trialNumbers = [.. trials.Keys.Order()];
                long total = 0;
                trialOffsets = [0, .. trialNumbers.Select(number => total += trials[number])];
                using var unsorted = spikes;
                spikes = unsorted.SortedByTrial([.. trials.Keys.Select(number => trialOffsets[Array.BinarySearch(trialNumbers, number)])]);
            }
        }
        catch
        {
            spikes.Dispose();
            throw;
        }
    }

    public override string Format => columns.Format;

    public override long[] NeuronIds => found.Ids;

    public override Table NeuronColumns => found.Columns;

    public override RowFilter? DefaultFilter => found.Filter;

    public override bool ListsSilentNeurons => false;

    public override long SpikeCount => spikes.Count;

    /// <summary>NEST's steps are turned into seconds as they are parsed, because each has an offset in milliseconds.</summary>
    public bool CountsSteps => columns.Offset >= 0;

    public override double? TicksPerSecond => CountsSteps ? 1 : columns.TicksPerSecond;

    public override bool OwnUnitOutranksSampleRate => CountsSteps;

    public override bool MayBeOnSessionClock => true;

    public override bool IsUnitAssumed => columns.IsUnitAssumed;

    public override SpikeOrder Order => IsCutIntoTrials || Files.Count > 1 ? SpikeOrder.Any : SpikeOrder.WithinNeuron;

    public override long ReaderBytes => 16 * ParsedSpikes.Block + 4L * neurons.Count;

    public override long HeldBytes => spikes.MemoryBytes + 32L * (neurons.Count + trials.Count);

    public override bool IsCutIntoTrials => columns.Trial >= 0;

    public override IReadOnlyList<string> TrialTables => IsCutIntoTrials ? ["trials"] : [];

    public override IReadOnlyList<string> Files { get; }

    public override TrialTable ReadTrials(string name)
    {
        var table = new Table(Path, trialNumbers.Length);
        table.Add(new Column("trial", trialNumbers));
        return new(table, null, null, trialOffsets);
    }

    public override SpikeReader OpenSpikes(NeuronIndex index)
    {
        int[] positions = [.. found.IdOfKey.Select(id => index[id])];
        var scratch = new ParsedSpike[ParsedSpikes.Block];
        return (first, target) =>
        {
            for (int done = 0; done < target.Count;)
            {
                foreach (var spike in spikes.Read(first + done, target.Count - done, scratch))
                {
                    target.TimeSpan[done] = spike.Time;
                    target.PositionSpan[done] = positions[spike.Neuron];
                    done++;
                }
            }
        };
    }

    public override void Dispose() => spikes.Dispose();

    private static int Tally(OrderedDictionary<long, long> counts, long key)
    {
        counts.TryAdd(key, 0, out int index);
        counts.SetAt(index, counts.GetAt(index).Value + 1);
        return index;
    }

    private void Parse(TextTable table, SourceOptions options)
    {
        if (CountsSteps && options.SampleRate is null)
        {
            throw new HelixInputException($"{table.Path} counts time in steps, and the resolution is not in it. "
                + $"Give the steps per second with {OptionName.SampleRate}: 10000 for 0.1 ms.");
        }

        if (columns is { Format: "NEST", TicksPerSecond: null } && options is { SampleRate: null, TimeUnit: null })
        {
            throw new HelixInputException($"{table.Path} has whole numbers for times, which is how NEST writes steps. "
                + $"Give the steps per second with {OptionName.SampleRate} (10000 for 0.1 ms), or else {OptionName.TimeUnit}.");
        }

        double stepsPerSecond = options.SampleRate ?? 0;
        string population = "";
        table.ForEachRow((in TextRow row) =>
        {
            options.Cancellation.ThrowIfCancellationRequested();
            if (columns.Population >= 0 && !row[columns.Population].SequenceEqual(population))
            {
                populations.Add(population = row[columns.Population].ToString());
            }

            if (options.Population is null || options.Population == population)
            {
                double time = row.Number(columns.Time);
                if (CountsSteps)
                {
                    time = time / stepsPerSecond - row.Number(columns.Offset) / 1000;
                }

                int neuron = Tally(neurons, labels?.KeyOf(row) ?? row.Integer(columns.Neuron));
                int trial = IsCutIntoTrials ? Tally(trials, row.Integer(columns.Trial)) : 0;
                spikes.Add(new(time, neuron, trial));
                Limits.CheckNeurons(neurons.Count, table.Path);
            }
        });
    }
}
