using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Analysis;

/// <summary>
/// A sequence at any delay is one complex vector times a phase, so it is a rank-one part of the <see cref="SlidingSums"/>.
/// These are their leading components, turned so that each has few neurons and few windows.
/// </summary>
internal sealed class SparseComponents : IDisposable
{
    // Columns beyond the rank, which speed the iteration.
    private const int SpareColumns = 8;
    private const int PowerIterations = 8;
    private const int RotationSteps = 30;

    private readonly TallMatrix byNeuron;
    private readonly float[] scales;

    public SparseComponents(BinnedTrains trains, int rank, SeededRandom random, AnalysisOptions options)
    {
        var kernels = SimdKernels<float>.Of(options.Compute.SimdBits).Components();
        var quiet = options with { OnProgress = null };
        int columns = ColumnsFor(rank);
        using var sums = new SlidingSums(trains, columns, kernels, quiet);
        using var byWindow = new TallMatrix(sums.Windows, columns, kernels);
        byNeuron = new(trains.Neurons, columns, kernels);
        scales = sums.Scales;
        FillWithSigns(byWindow, ref random);
        for (int iteration = 0; iteration < PowerIterations; iteration++)
        {
            sums.Multiply(byWindow, byNeuron, andBack: true, quiet);
            byWindow.Turn(byWindow.Gram(quiet).PrincipalAxes().Whitening, quiet);
            options.OnProgress?.Invoke((iteration + 1.0) / (PowerIterations + 2));
        }

        sums.Multiply(byWindow, byNeuron, andBack: false, quiet);
        var (axes, whitening) = byNeuron.Gram(quiet).PrincipalAxes();
        byWindow.Turn(axes, quiet);
        byNeuron.Turn(whitening, quiet);
        double usedWindows = (double)trains.Time.Count / ComponentKernels.BinsPerStep;
        byNeuron.Turn(SparsestTurn(byWindow, usedWindows, rank, quiet), quiet);
    }

    public static int ColumnsFor(int rank) =>
        (rank + SpareColumns + ComponentKernels.Columns - 1) / ComponentKernels.Columns * ComponentKernels.Columns;

    public static long Bytes(long spikes, int neurons, int clockBins, int rank)
    {
        int columns = ColumnsFor(rank), windows = SlidingSums.WindowsOf(clockBins);
        long rows = (long)neurons + windows + (long)(Chunks.CountOf(Math.Max(neurons, windows)) + 16) * columns;
        return TallMatrix.Bytes(rows, columns) + SlidingSums.Bytes(spikes, neurons, windows, columns);
    }

    /// <summary>The neurons that weigh most in a component, strongest first. A phase is a lag, and a magnitude is in the neuron's own noise.</summary>
    public Loading[] Strongest(int component, int most)
    {
        var weakestFirst = new PriorityQueue<int, double>();
        for (int neuron = 0; neuron < byNeuron.Rows; neuron++)
        {
            var value = byNeuron[neuron, component];
            double power = value.Real * value.Real + value.Imaginary * value.Imaginary;
            if (weakestFirst.Count < most)
            {
                weakestFirst.Enqueue(neuron, power);
            }
            else
            {
                weakestFirst.EnqueueDequeue(neuron, power);
            }
        }

        var strongest = new Loading[weakestFirst.Count];
        for (int place = strongest.Length - 1; place >= 0; place--)
        {
            int neuron = weakestFirst.Dequeue();
            strongest[place] = new(neuron, byNeuron[neuron, component], scales[neuron]);
        }

        return strongest;
    }

    public void Dispose() => byNeuron.Dispose();

    private static void FillWithSigns(TallMatrix matrix, ref SeededRandom random)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            foreach (ref float value in matrix.Floats(row))
            {
                value = 2 * random.Next(2) - 1;
            }
        }
    }

    /// <summary>Maximises Σ|entry|⁴ over both sides, each weighted by its length so that pure noise counts alike in both.</summary>
    private SmallMatrix SparsestTurn(TallMatrix byWindow, double windows, int rank, AnalysisOptions options)
    {
        var turn = SmallMatrix.Diagonal(rank, 1);
        for (int step = 0; step < RotationSteps; step++)
        {
            var gradient = new SmallMatrix(rank);
            gradient.Add(byWindow.SparsityGradient(turn, options), windows);
            gradient.Add(byNeuron.SparsityGradient(turn, options), byNeuron.Rows);
            turn = gradient.NearestRotation();
        }

        return turn;
    }
}

/// <summary>A neuron's entry in a component.</summary>
/// <param name="Neuron">From 0.</param>
/// <param name="Value">Its phase turns once in 1.5 durations.</param>
/// <param name="Scale">One over the root of the neuron's power.</param>
internal readonly record struct Loading(int Neuron, Complex Value, float Scale);
