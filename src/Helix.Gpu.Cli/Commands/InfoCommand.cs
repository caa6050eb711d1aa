using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class InfoCommand : HelixCommand
{
    private readonly SourceOptions source = new();

    public InfoCommand()
        : base("info", "Show what a recording holds, and a command line to try on it.", "helix info session.nwb", "helix info sorted/kilosort4") =>
        Accept(source.Symbols);

    protected override void Run(Invocation call)
    {
        var info = Recording.Inspect(source.Paths(call), source.Read(call));
        call.Reporter.Answer(info with { Try = ShellWords.Join(Suggestion(call, info)) });
    }

    private static string[] ChoiceWords(RecordingInfo info) => info switch
    {
        { Choices.Count: 0 } => [],
        { Opened.Variable: { } variable } => ["--variable", variable],
        _ => ["--population", info.Choices[0]],
    };

    private static string[] TrialWords(TrialSettings trials) => trials switch
    {
        { Table: { } table } => ["--trials", table],
        { Window: var (from, to) } => ["--window", $"{from}:{to}"],
        _ => [],
    };

    private string[] Suggestion(Invocation call, RecordingInfo info) => info switch
    {
        { SpikeCount: null } => ["helix", "compare", source.Paths(call)[0], "-o", "compared.h5"],
        { PlantedDuration: { } seconds } =>
            ["helix", "sequences", .. source.Words(call), "--duration", $"{seconds}", "-o", "sequences.h5"],
        _ => ["helix", "transform", .. source.Words(call), .. ChoiceWords(info), .. TrialWords(info.Suggested), "-o", "fingerprints.h5"],
    };
}
