using System.Text.Json.Nodes;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Formats.Nwb;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Messages;
using Helix.Gpu.Workflows.Calls;

namespace Helix.Gpu.Workflows.Runs;

internal static class InfoRun
{
    public const string FingerprintFormat = "fingerprint file";

    private static bool IsForPython => OptionName.Caller == Caller.Python;
    private const int MostListedValues = 12;

    /// <summary>Where opening asks for a choice, this shows the first and lists the rest.</summary>
    public static RecordingInfo OfFiles(IReadOnlyList<string> paths, OpenSettings settings)
    {
        try
        {
            using var recording = Recording.Open(paths, settings);
            return Of(recording, recording.Opening);
        }
        catch (HelixInputException refusal) when (refusal.InnerException is ChoiceNeeded { Choices.Count: > 0 } needed)
        {
            string[] choices = [.. needed.Choices.OrderByDescending(name => name.EndsWith("times", StringComparison.OrdinalIgnoreCase))];
            bool isVariable = needed.Option == $"{OptionName.Variable}";
            using var recording = Recording.Open(paths, isVariable ? settings with { Variable = choices[0] } : settings with { Population = choices[0] });
            return Of(recording, recording.Opening) with { Choices = choices, ChoiceOption = needed.Option };
        }
    }

    public static RecordingInfo Of(Recording recording, Call call)
    {
        var info = recording.Fingerprints is { } file ? OfFingerprints(file) : OfSpikes(recording.Spikes, recording.Settings.ToSourceOptions(call));
        return info with { Path = recording.Path, Opened = recording.Settings, Warnings = call.Warnings };
    }

    private static RecordingInfo OfFingerprints(FingerprintFile file) => new()
    {
        Format = FingerprintFormat,
        NeuronCount = file.NeuronIds.Length,
        HelixCount = file.Fingerprints.Columns,
        Tables = [Describe("trials", file.Trials.Columns)],
        Try = IsForPython ? "recording.trials().compare()" : "recording.Trials().Compare()",
    };

    private static RecordingInfo OfSpikes(RawRecording recording, SourceOptions options)
    {
        var neurons = new NeuronChoice(recording, new(options));
        var span = new SpikeTimes(recording, neurons.Index, options).Range(0, recording.SpikeCount);
        bool hasSpikes = span.Length >= 0;
        var tables = recording.TrialTables.ToDictionary(name => name, recording.ReadTrials);
        var suggested = Suggest(tables, hasSpikes ? span : new(0, 0));
        return new()
        {
            Format = recording.Format,
            NeuronCount = neurons.Index.Ids.Length,
            NeuronsFrom = neurons.Origin,
            SpikeCount = recording.SpikeCount,
            SpikeTimes = hasSpikes ? (span.Start, span.Stop) : null,
            Neurons = Describe("neurons", neurons.Columns),
            Tables = [.. tables.Select(table => Describe(table.Key, table.Value.Columns))],
            Suggested = suggested,
            PlantedDuration = (recording as NwbRecording)?.PlantedDuration,
            Try = IsForPython ? $"recording.trials({InPython(suggested)}).transform()" : $"recording.Trials({InCSharp(suggested)}).Transform()",
        };
    }

    private static TrialSettings Suggest(Dictionary<string, TrialTable> tables, Window spikes)
    {
        string? best = tables.Keys
            .Where(name => name != "invalid_times" && HoldsSpikes(tables[name], spikes))
            .OrderBy(name => name != "trials")
            .FirstOrDefault();
        return best switch
        {
            "trials" => new(),
            null => new() { Window = (Math.Floor(spikes.Start), Math.Max(Math.Floor(spikes.Stop) + 1, Math.BitIncrement(spikes.Stop))) },
            _ => new() { Table = best },
        };
    }

    private static bool HoldsSpikes(TrialTable table, Window spikes) =>
        table is { Starts: { } starts, Stops: { } stops }
        && starts.Zip(stops, (start, stop) => start <= spikes.Stop && stop > Math.Max(start, spikes.Start)).Contains(true);

    private static string InPython(TrialSettings trials) => trials switch
    {
        { Table: { } table } => $"trials={JsonValue.Create(table).ToJsonString()}",
        { Window: var (from, to) } => $"window=({from}, {to})",
        _ => "",
    };

    private static string InCSharp(TrialSettings trials) => trials switch
    {
        { Table: { } table } => $"new() {{ Table = \"{table}\" }}",
        { Window: var (from, to) } => $"new() {{ Window = ({from}, {to}) }}",
        _ => "",
    };

    private static TableInfo Describe(string name, Table table) =>
        new(name, table.Rows, [.. table.Names.Select(column => (column, Values(table.Find(column)!, table.Rows)))]);

    /// <summary>A column's values if they are few, which is what a label has; else their range.</summary>
    private static string Values(Column column, int rows)
    {
        string[] distinct = [.. Enumerable.Range(0, rows).Select(column.Text).Distinct().Take(MostListedValues + 1)];
        if (distinct.Length <= MostListedValues)
        {
            return Wording.List(distinct);
        }

        double[] numbers = Array.FindAll(column.Numbers() ?? [], double.IsFinite);
        if (numbers.Length == 0)
        {
            return $"{string.Join(", ", distinct[..3])}, …";
        }

        if (column.Values is long[] integers)
        {
            return $"{integers.Min()} to {integers.Max()}";
        }

        // Whole numbers may be ids, of which every digit counts.
        bool areWhole = Array.TrueForAll(numbers, number => double.IsInteger(number) && Math.Abs(number) < 1e19);
        string missing = numbers.Length < rows ? $", {rows - numbers.Length:N0} missing" : "";
        string Text(double number) => areWhole ? $"{number + 0:F0}" : $"{number:G6}";
        return $"{Text(numbers.Min())} to {Text(numbers.Max())}{missing}";
    }
}
