namespace Helix.Gpu.Cli.Commands;

internal sealed class TransformCommand : HelixCommand
{
    private readonly InputOptions input = new();
    private readonly OutputOptions output = new("The fingerprint file to write.");
    private readonly ComputeOptions compute = new();

    public TransformCommand()
        : base(
            "transform",
            "Compute each trial's fingerprint.",
            "helix transform data-samples/three-conditions.h5 -o fingerprints.h5",
            "helix transform session.nwb --align move_onset_time --window -0.1:0.3 -o fingerprints.h5",
            "helix transform session.nwb --helices 2,8,10-20 --precision double -o chosen.h5") =>
        Accept([.. input.Symbols, .. output.Symbols, .. compute.Symbols]);

    protected override void Run(Invocation call)
    {
        using var recording = input.Open(call);
        using var run = new TransformRun(call, recording, input, compute);
        var path = output.Read(call, run.Experiment.Files);
        using var writer = run.CreateResult(path, out var sink);
        var result = run.Run(sink);
        writer.Commit(run.Provenance(result).ToJsonString(), call.Cancellation);
        call.Reporter.Summarise(run.Summary(result), $"Wrote {path.Name}: {run.Describe(result)}.");
    }
}
