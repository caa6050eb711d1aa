using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class SequencesCommand : HelixCommand
{
    private static readonly SequencesSettings Defaults = new();
    private readonly Option<string> duration = new("--duration")
    {
        HelpName = "SECONDS",
        Description = "Roughly how long a sequence lasts.",
        Required = true,
    };

    private readonly Option<string> label = AnalysisFlags.Label(required: false);
    private readonly InputOptions input = new();
    private readonly OptionSet<SequencesSettings> options = new OptionSet<SequencesSettings>(Defaults)
        .Output("The file to write, with /p, /members and /events.")
        .Value("--tables", "DIR", "Also write each sequence's neurons-I.csv and events-I.csv, for --neurons and --trials.",
            (settings, word) => settings with { Tables = word.Text })
        .Value("--figure", "FILE", "Also draw the raster before and after sorting, as .png or .svg.",
            (settings, word) => settings with { Figure = word.Text })
        .Number("--alpha", "LEVEL", $"A sequence needs a corrected p at or below this. [default: {Defaults.Alpha}]",
            (settings, level) => settings with { Alpha = level })
        .Seed()
        .Value("--device", "auto|cpu", "The search runs on the CPU.", (settings, word) => settings with { Device = word.Text })
        .Resources();

    public SequencesCommand()
        : base(
            "sequences",
            "Learn the orders in which neurons repeatedly fire.",
            "helix sequences sorted/kilosort4 --duration 0.5 -o sequences.h5 --figure raster.png",
            "helix sequences session.nwb --duration 1 --label side -o sequences.h5 --tables tables")
    {
        // It stays an option, so that the refusal can say why it does not apply.
        var symbols = input.Symbols;
        Array.Find(symbols, symbol => symbol.Name == "--sliding")!.Hidden = true;
        Accept([duration, label, .. options.Symbols, .. symbols]);
    }

    protected override void Run(Invocation call)
    {
        double seconds = new Word(duration.Name, call[duration]!).Number();
        var settings = options.Read(call);
        call.Reporter.Summarise(input.Run(call, trials => trials.Sequences(seconds, call[label], settings)));
    }
}
