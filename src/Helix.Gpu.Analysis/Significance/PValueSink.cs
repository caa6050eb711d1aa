using System.Collections.Concurrent;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Turns each finished trial into its p-values, and hands them on. It is called from several threads.</summary>
internal sealed class PValueSink(TransformJob job, SignificanceOptions options, Action<TrialBatch, int, PValues> take) : IBatchSink, IDisposable
{
    private const int MostCachedWalks = 4096;

    private readonly ConcurrentBag<(PValues Values, TrialNull? Model)> idle = [];
    private readonly ConcurrentDictionary<long, RandomWalk> unitWalks = [];

    public long BytesPerWorker => 36L * job.Columns + (options.Analytic ? TrialNull.Bytes(job) + 8L * job.Neurons : 0);

    public void Write(TrialBatch batch)
    {
        var (values, model) = idle.TryTake(out var kept) ? kept : (new(job.Columns), options.Analytic ? new(job, new(NullModel.Shift, 0, 0)) : null);
        try
        {
            for (int trial = 0; trial < batch.Count; trial++)
            {
                if (model is null)
                {
                    values.FromCounts(batch.Tally(trial));
                }
                else
                {
                    Analytic(batch, trial, model, values);
                }

                take(batch, trial, values);
            }
        }
        finally
        {
            idle.Add((values, model));
        }
    }

    public void Dispose()
    {
        while (idle.TryTake(out var kept))
        {
            kept.Model?.Dispose();
        }
    }

    [MethodImpl(Hot)]
    private unsafe void Analytic(TrialBatch batch, int trial, TrialNull model, PValues values)
    {
        model.Load(batch, trial);
        RandomWalk? walk;
        if (options.Null == NullModel.Shift)
        {
            double[] steps = new double[job.Neurons];
            for (int neuron = 0; neuron < steps.Length; neuron++)
            {
                steps[neuron] = Math.Sqrt(Verification.RowChecker.Square(model.Sums[neuron].ToComplex()));
            }

            walk = RandomWalk.Of(steps);
        }
        else if (!unitWalks.TryGetValue(batch.SpikeCounts[trial], out walk))
        {
            walk = RandomWalk.OfUnitSteps(batch.SpikeCounts[trial]);
            _ = unitWalks.Count < MostCachedWalks && unitWalks.TryAdd(batch.SpikeCounts[trial], walk);
        }

        var row = batch.Row(trial);
        for (int column = 0; column < job.Columns; column++)
        {
            // A tenth of the surrogates' slack still covers rounding, and barely moves the steep tail of a few steps.
            values.P[column] = walk.Tail(job.Neurons * model.Reach(row[column], 0.1));
        }

        values.CorrectByHolm();
    }
}
