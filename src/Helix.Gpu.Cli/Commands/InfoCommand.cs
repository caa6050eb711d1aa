using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Formats;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Cli.Commands;

internal sealed class InfoCommand : HelixCommand
{
    private readonly SourceOptionSet source = new();

    public InfoCommand()
        : base("info", "Show what a recording holds, and a command line to try on it.", "helix info session.nwb", "helix info sorted/kilosort4") => Accept([.. source.Symbols]);

    protected override void Run(Invocation call)
    {
        if (DescribeFingerprints(call))
        {
            return;
        }

        var options = source.Read(call);
        using var recording = Open(source.Paths(call), ref options, out var choice);
        var neurons = new NeuronChoice(recording, new(options));
        var range = new SpikeTimes(recording, neurons.Index, options).Range(0, recording.SpikeCount);
        bool hasSpikes = range.Length >= 0;
        List<string> lines =
        [
            $"{recording.Path}: {recording.Format}, {Wording.Count(neurons.Index.Ids.Length, "neuron")} (from {neurons.Origin}), {Wording.Count(recording.SpikeCount, "spike")}"
            + (hasSpikes ? $" from {range.Start:G6} to {range.Stop:G6} s" : ""),
            .. choice is null ? [] : (string[])[$"This is the first of several for {choice.Option}: {Wording.List(choice.Choices)}"],
            "Neuron columns:",
            .. Describe(neurons.Columns),
        ];
        var tables = new JsonObject();
        var trials = recording.TrialTables.ToDictionary(name => name, recording.ReadTrials);
        foreach (var (name, table) in trials)
        {
            tables[name] = new JsonObject { ["rows"] = table.Columns.Rows, ["columns"] = Json.Array(table.Columns.Names) };
            lines.AddRange([$"Table {name}, {Wording.Count(table.Columns.Rows, "row")}:", .. Describe(table.Columns)]);
        }

        string[] chosen = choice is null ? [] : [choice.Option, choice.Choices[0]];
        string suggestion = ShellWords.Join(["helix", "transform", .. source.Words(call), .. chosen, .. TrialWords(trials, hasSpikes ? range : new(0, 0)), "-o", "fingerprints.h5"]);
        var summary = new JsonObject
        {
            ["format"] = recording.Format,
            ["neurons"] = neurons.Index.Ids.Length,
            ["neurons_from"] = neurons.Origin,
            ["spikes"] = recording.SpikeCount,
            ["first_spike"] = hasSpikes ? range.Start : null,
            ["last_spike"] = hasSpikes ? range.Stop : null,
            ["choices"] = Json.Array(choice?.Choices ?? []),
            ["neuron_columns"] = Json.Array(neurons.Columns.Names),
            ["tables"] = tables,
            ["try"] = suggestion,
        };
        call.Reporter.Answer(summary, [.. lines, $"Try: {suggestion}"]);
    }

    /// <summary>Where other commands ask for a choice, this one shows the first and lists the rest.</summary>
    private static RawRecording Open(string[] paths, ref SourceOptions options, out ChoiceNeeded? choice)
    {
        try
        {
            choice = null;
            return RecordingFormats.Open(paths, options);
        }
        catch (HelixInputException refusal) when (refusal.InnerException is ChoiceNeeded { Choices.Count: > 0 } needed)
        {
            choice = needed = new(needed.Option, [.. needed.Choices.OrderByDescending(name => name.EndsWith("times", StringComparison.OrdinalIgnoreCase))]);
            options = needed.Option == "--variable" ? options with { Variable = needed.Choices[0] } : options with { Population = needed.Choices[0] };
            return RecordingFormats.Open(paths, options);
        }
    }

    private static string[] TrialWords(Dictionary<string, TrialTable> tables, Window spikes)
    {
        bool Fits(TrialTable table) => table is { Starts: { } starts, Stops: { } stops } && starts.Zip(stops).Any(trial => trial.First <= spikes.Stop && trial.Second > Math.Max(trial.First, spikes.Start));
        string? name = tables.Keys.Where(name => name != "invalid_times" && Fits(tables[name])).OrderBy(name => name != "trials").FirstOrDefault();
        return name == "trials" ? [] : name is not null ? ["--trials", name] : ["--window", $"{Math.Floor(spikes.Start)}:{Math.Floor(spikes.Stop) + 1}"];
    }

    /// <summary>Each column's values if they are few, which is what a label has; else their range.</summary>
    private static IEnumerable<string> Describe(Table table) => table.Names.Select(name => table.Find(name)!).Select(column =>
    {
        string[] values = [.. Enumerable.Range(0, table.Rows).Select(column.Text).Distinct().Take(13)];
        double[] numbers = Array.FindAll(column.Numbers() ?? [], double.IsFinite);
        int missing = column.Values is double[]? table.Rows - numbers.Length : 0;
        return $"  {column.Name}: " + (values.Length <= 12 ? Wording.List(values) : numbers.Length == 0 ? $"{string.Join(", ", values[..3])}, …"
            : $"{numbers.Min():G6} to {numbers.Max():G6}{(missing > 0 ? $", {missing:N0} missing" : "")}");
    });

    private bool DescribeFingerprints(Invocation call)
    {
        string path = source.Paths(call)[0];
        using var file = FingerprintFile.TryOpen(path);
        if (file is not null)
        {
            string suggestion = ShellWords.Join(["helix", "compare", path, "-o", "compared.h5"]);
            call.Reporter.Answer(
                new() { ["format"] = "fingerprint file", ["neurons"] = file.NeuronIds.Length, ["trials"] = file.Trials.Count, ["helices"] = file.Fingerprints.Columns, ["try"] = suggestion },
                [$"{path}: fingerprints of {Wording.Count(file.Trials.Count, "trial")} and {Wording.Count(file.NeuronIds.Length, "neuron")}", "Trial columns:", .. Describe(file.Trials.Columns), $"Try: {suggestion}"]);
        }

        return file is not null;
    }
}
