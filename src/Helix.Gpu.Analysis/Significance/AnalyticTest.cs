using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>p without surrogates: under the shift and uniform nulls, N·|μ*| is the length of a planar random walk. For one thread.</summary>
internal sealed class AnalyticTest(TransformJob job, NullModel nullModel) : IDisposable
{
    // A tenth of the surrogates' slack still covers rounding, and barely moves the steep tail of a few steps.
    private const double TieSlack = SurrogateJob.TieSlack / 10;

    private readonly WalkTails tails = new();
    private readonly double[] distances = new double[job.Columns + Vector<double>.Count];
    private readonly double[] squaredSteps = nullModel == NullModel.Shift ? new double[job.Neurons] : [];
    private readonly TrialNull? shift = nullModel == NullModel.Shift ? new(job, new(NullModel.Shift, 0, 0)) : null;

    private ReadOnlySpan<double> Distances => distances.AsSpan(0, job.Columns);

    public static long Bytes(TransformJob job) => TrialNull.Bytes(job) + 16L * job.Neurons + 8L * job.Columns + WalkTails.FixedBytes;

    public void Run(TrialBatch batch, int trial, Span<double> p)
    {
        if (shift is null)
        {
            long spikes = batch.SpikeCounts[trial];
            MeasureDistances(batch, trial, Math.Sqrt(spikes) / job.Neurons);
            tails.OfUnitSteps(spikes, Distances, p);
            return;
        }

        shift.Load(batch, trial);
        SquareSteps(shift);
        MeasureDistances(batch, trial, shift.TypicalMagnitude);
        tails.Of(squaredSteps, Distances, p);
    }

    public void Dispose() => shift?.Dispose();

    [MethodImpl(Hot)]
    private unsafe void SquareSteps(TrialNull loaded)
    {
        var sums = loaded.Sums;
        double[] squares = squaredSteps;
        for (int neuron = 0; neuron < squares.Length; neuron++)
        {
            double re = sums[neuron].Re, im = sums[neuron].Im;
            squares[neuron] = re * re + im * im;
        }
    }

    [MethodImpl(Hot)]
    private void MeasureDistances(TrialBatch batch, int trial, double typicalMagnitude)
    {
        var row = batch.Row(trial);
        double[] target = distances;
        for (int column = 0, columns = job.Columns; column < columns; column++)
        {
            var value = row[column];
            target[column] = value.Real * value.Real + value.Imaginary * value.Imaginary;
        }

        // The same allowance for ties as SurrogateJob.Reach makes.
        var scale = new Vector<double>(job.Neurons * (1 - TieSlack));
        var offset = new Vector<double>(job.Neurons * TieSlack * typicalMagnitude);
        foreach (ref var square in MemoryMarshal.Cast<double, Vector<double>>(target.AsSpan()))
        {
            square = Vector.MaxNative(Vector<double>.Zero, Vector.SquareRoot(square) * scale - offset);
        }
    }
}
