using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Runs;
using Helix.Gpu.IO.Results;

namespace Helix.Gpu.Cli.Commands;

internal sealed class TransformCommand : HelixCommand, IShardedCommand
{
    private readonly InputOptions input = new();
    private readonly OutputOptions output = new("The fingerprint file to write.");
    private readonly ComputeOptions compute = new();
    private readonly BatchOptions batch = new();

    public TransformCommand()
        : base(
            "transform",
            "Compute each trial's fingerprint.",
            "helix transform data-samples/three-conditions.h5 -o fingerprints.h5",
            "helix transform session.nwb --align move_onset_time --window -0.1:0.3 -o fingerprints.h5",
            "helix transform session.nwb --helices 2,8,10-20 --precision double -o chosen.h5") =>
        Accept([.. input.Symbols, .. output.Symbols, .. compute.Symbols, .. batch.Symbols]);

    public OutputPath Check(Invocation call) => batch.Check(call, input, compute, output);

    protected override void Run(Invocation call)
    {
        using var recording = input.Open(call);
        using var run = new TransformRun(call, recording, input, compute, adjust: given => batch.Place(call, given));
        using var job = new BatchJob(call, run, output.Read(call, run.Experiment.Files), batch);
        if (!job.IsAlreadyDone())
        {
            var result = job.Run();
            job.Commit(result, run.Summary(result), run.Provenance(result));
        }
    }
}
