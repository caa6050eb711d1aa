using System.Collections.Concurrent;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Analysis;

/// <summary>Turns each finished trial into its p-values, and hands them on. It is called from several threads.</summary>
internal sealed class PValueSink(TransformJob job, SignificanceOptions options, Action<TrialBatch, int, PValues> take) : IBatchSink, IDisposable
{
    private readonly ConcurrentBag<Worker> idle = [];

    public long BytesPerWorker => PValues.BytesPerColumn * job.Columns + (options.Analytic ? AnalyticTest.Bytes(job) : 0);

    public void Write(TrialBatch batch)
    {
        var worker = idle.TryTake(out var kept) ? kept : new(new(job.Columns), options.Analytic ? new(job, options.Null) : null);
        var (values, analytic) = worker;
        try
        {
            for (int trial = 0; trial < batch.Count; trial++)
            {
                if (analytic is null)
                {
                    values.FromCounts(batch.Tally(trial));
                }
                else
                {
                    analytic.Run(batch, trial, values.P);
                    values.CorrectByHolm();
                }

                take(batch, trial, values);
            }
        }
        finally
        {
            idle.Add(worker);
        }
    }

    public void Dispose()
    {
        while (idle.TryTake(out var worker))
        {
            worker.Analytic?.Dispose();
        }
    }

    private sealed record Worker(PValues Values, AnalyticTest? Analytic);
}
