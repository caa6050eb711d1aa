using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class TransformCommand : HelixCommand, IShardedCommand
{
    private readonly OptionSet<TransformSettings> options = new OptionSet<TransformSettings>(new())
        .Output("The fingerprint file to write.")
        .Compute()
        .Batch();

    public TransformCommand()
        : base(
            "transform",
            "Compute each trial's fingerprint.",
            "helix transform data-samples/three-conditions.h5 -o fingerprints.h5",
            "helix transform session.nwb --align move_onset_time --window -0.1:0.3 -o fingerprints.h5",
            "helix transform session.nwb --helices 2,8,10-20 --precision double -o chosen.h5") =>
        Accept([.. Input.Symbols, .. options.Symbols]);

    public InputOptions Input { get; } = new();

    public TransformSettings Read(Invocation call) => options.Read(call);

    protected override void Run(Invocation call)
    {
        var settings = options.Read(call);
        call.Reporter.Summarise(Input.Run(call, trials => trials.Transform(settings)));
    }
}
