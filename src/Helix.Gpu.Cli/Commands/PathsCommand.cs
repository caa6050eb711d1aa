using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class PathsCommand : HelixCommand
{
    private readonly Option<string> label = AnalysisFlags.Label(required: true);
    private readonly Option<string[]> paths = new("--paths")
    {
        HelpName = "FILE|SERIES",
        Description = "A table with the columns trial (the row, from 0), x and y; or a SpatialSeries of the NWB input. "
            + "To pool several recordings give one for each, or one series for all.",
        Required = true,
    };

    private readonly InputOptions input = new();
    private readonly OptionSet<PathsSettings> options = new OptionSet<PathsSettings>(new())
        .Dimensions((settings, count) => settings with { Dimensions = count })
        .Seed()
        .Compute();

    public PathsCommand()
        : base(
            "paths",
            "Test whether trials that cluster with another label also moved like it.",
            "helix paths session.nwb --label target --paths hand_position",
            "helix paths fingerprints.h5 --label side --paths paths.csv",
            "helix paths monday.nwb tuesday.nwb --label side --paths monday.csv --paths tuesday.csv") =>
        Accept([label, paths, .. options.Symbols, .. input.Symbols]);

    protected override void Run(Invocation call)
    {
        var settings = options.Read(call);
        string[] inputs = input.Source.Paths(call);
        string[] sources = call[paths];

        // Several files with one table are the parts of one recording.
        if (sources is [var only] && (inputs.Length == 1 || File.Exists(only)))
        {
            call.Reporter.Answer(input.Run(call, trials => trials.Paths(call[label]!, only, settings)));
            return;
        }

        if (sources.Length != 1 && sources.Length != inputs.Length)
        {
            throw new CommandException(
                $"{paths.Name} is given {sources.Length} times, but the inputs number {inputs.Length}. Give one for each input, in their order.");
        }

        call.Reporter.Answer(Pool(call, inputs, sources, settings));
    }

    private PathsResult Pool(Invocation call, string[] inputs, string[] sources, PathsSettings settings)
    {
        var choice = input.Read(call);
        var opened = new List<Recording>();
        try
        {
            foreach (string path in inputs)
            {
                opened.Add(Recording.Open(path, input.Source.Read(call)));
            }

            var recordings = opened.Select((recording, at) => (recording.Trials(choice), sources[sources.Length == 1 ? 0 : at]));
            return Trials.PooledPaths([.. recordings], call[label]!, settings);
        }
        finally
        {
            opened.ForEach(recording => recording.Dispose());
        }
    }
}
