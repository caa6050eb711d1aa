using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class SignificanceCommand : HelixCommand, IShardedCommand
{
    private readonly OptionSet<SignificanceSettings> options = new OptionSet<SignificanceSettings>(new())
        .Output("The fingerprint file to write, with /p, /p_fdr and /p_fwer; under --null trials also /p_session.")
        .Null((settings, model) => settings with { Null = model })
        .Value("--label", "COLUMN", "For --null trials: draw within the conditions of this trial column.", (settings, word) =>
            settings with { Label = word.Text })
        .Surrogates((settings, count) => settings with { Surrogates = count })
        .Jitter((settings, seconds) => settings with { JitterSeconds = seconds })
        .Analytic(settings => settings with { Analytic = true })
        .Alpha((settings, level) => settings with { Alpha = level })
        .Seed()
        .Compute()
        .Batch();

    public SignificanceCommand()
        : base(
            "significance",
            "Test which helices of each trial are stronger than chance.",
            "helix significance data-samples/three-conditions.h5 -o tested.h5",
            "helix significance session.nwb --analytic -o tested.h5",
            "helix significance session.nwb --null trials --label direction -o tested.h5",
            "helix significance session.nwb --null jitter --jitter 0.02 --surrogates 10000 -o tested.h5") =>
        Accept([.. Input.Symbols, .. options.Symbols]);

    public InputOptions Input { get; } = new();

    public TransformSettings Read(Invocation call) => options.Read(call);

    protected override void Run(Invocation call)
    {
        var settings = options.Read(call);
        call.Reporter.Summarise(Input.Run(call, trials => trials.Significance(settings)));
    }
}
