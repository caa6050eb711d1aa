using Helix.Gpu.Backends.Reference;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Verification;

/// <summary>The error that stands beside a timing.</summary>
internal static unsafe class SampledError
{
    private const long TermsPerTrial = 2_000_000;

    /// <summary>
    /// The worst estimated error of the first, middle and last of these rows, on as many helices as the reference does
    /// in a moment. It throws if a row is certainly outside the tolerance.
    /// </summary>
    public static double Of(TransformJob job, ISpikeSource source, byte* rows, string device, CancellationToken cancellation = default)
    {
        using var batch = new TrialBatch(job, new(1, 1 << 16));
        using var checker = new RowChecker(job);
        using var reader = source.OpenReader();
        double worst = 0;
        foreach (int trial in new[] { 0, source.TrialCount / 2, source.TrialCount - 1 }.Distinct())
        {
            batch.Load(source, reader, trial, 1, rows + trial * job.RowBytes, cancellation);
            batch.SpikeCounts[0] = ReferenceBackend.Sum(job, [], batch, 0).Spikes;
            int[] columns = RowChecker.Spread(job.Columns, TermsPerTrial / (source.SpikeBound(trial) + 1), job.Columns / 3);
            double estimate = checker.Estimate(batch, 0, columns);
            double certain = Math.Max(checker.Error(batch, 0, []), estimate * Math.Sqrt((double)columns.Length / job.Columns));
            Verifier.Require(certain, job.Tolerance, device, $"trial {trial}");
            worst = Math.Max(worst, estimate);
        }

        return worst;
    }
}
