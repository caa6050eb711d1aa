using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Runs;

internal static class TransformRun
{
    public static TransformResult Run(Trials trials, TransformSettings settings, Call call)
    {
        var plan = new TransformPlan(trials, settings, call);
        using var pass = plan.Open(plan.Job);
        using var job = new BatchJob(plan, settings);
        if (job.FindComplete() is { } complete)
        {
            return complete;
        }

        var result = job.Run(pass);
        return job.Commit(result, Provenance.Of(call, trials, result.Run));
    }
}
