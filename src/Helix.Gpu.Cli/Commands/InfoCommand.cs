namespace Helix.Gpu.Cli.Commands;

internal sealed class InfoCommand : HelixCommand
{
    private readonly InputOptions input = new();

    public InfoCommand()
        : base("info", "Show what a recording holds, and a command line to try on it.", "helix info session.nwb") => Accept([.. input.SourceSymbols]);

    protected override void Run(Invocation call)
    {
        using var recording = input.Open(call);
        List<string> lines =
        [
            $"{recording.Path}: {recording.Format}, {Wording.Count(recording.NeuronIds.Length, "neuron")}, {Wording.Count(recording.SpikeCount, "spike")}",
            $"Neuron columns: {Wording.List(recording.NeuronColumns.Names)}",
        ];
        var tables = new JsonObject();
        foreach (string name in recording.TrialTables)
        {
            var columns = recording.ReadTrials(name).Columns;
            tables[name] = new JsonObject { ["rows"] = columns.Rows, ["columns"] = Json.Array(columns.Names) };
            lines.Add($"Table {name}: {Wording.Count(columns.Rows, "row")}; columns {Wording.List(columns.Names)}");
        }

        string[] choice = recording.TrialTables.Contains("trials") ? []
            : recording.TrialTables.FirstOrDefault(name => name != "invalid_times") is { } table ? ["--trials", table]
            : ["--window", "0:1"];
        string suggestion = ShellWords.Join(["helix", "transform", recording.Path, .. choice, "-o", "fingerprints.h5"]);
        var summary = new JsonObject
        {
            ["format"] = recording.Format,
            ["neurons"] = recording.NeuronIds.Length,
            ["spikes"] = recording.SpikeCount,
            ["neuron_columns"] = Json.Array(recording.NeuronColumns.Names),
            ["tables"] = tables,
            ["try"] = suggestion,
        };
        call.Reporter.Answer(summary, [.. lines, $"Try: {suggestion}"]);
    }
}
