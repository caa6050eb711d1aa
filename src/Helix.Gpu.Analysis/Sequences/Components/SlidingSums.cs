using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using static Helix.Gpu.Kernels.Jit.Compile;
using static Helix.Gpu.Kernels.Simd.ComponentKernels;

namespace Helix.Gpu.Analysis;

/// <summary>
/// The neurons × windows matrix of neuron sums, for windows of 1.5 durations. It is never stored: its products come straight from the spikes.
/// Each neuron is scaled to unit power, and loses what its mean rate would leave in windows that reach into a gap.
/// </summary>
internal sealed unsafe class SlidingSums : IDisposable
{
    /// <summary>Window w is made of the steps w to w + 3.</summary>
    public const int StepsPerWindow = Period / BinsPerStep;

    private const int MostChunks = 16;

    private static readonly ComplexValue<float>[] Phasors = MakePhasors();

    private readonly BinnedTrains trains;
    private readonly ComponentKernels kernels;
    private readonly int steps;

    // For each step, the sum of a neuron that fires in every bin of the time.
    private readonly Complex[] steadySums;
    private readonly TallMatrix bySteps;

    // Each has a further row, for the neurons' steady part.
    private readonly TallMatrix[] chunkSums;

    public SlidingSums(BinnedTrains trains, int columns, ComponentKernels kernels, AnalysisOptions options)
    {
        this.trains = trains;
        this.kernels = kernels;
        Windows = WindowsOf(trains.Time.ClockBins);
        steps = Windows + StepsPerWindow - 1;
        steadySums = SteadySums();
        Scales = new float[trains.Neurons];
        Chunks.For(trains.Neurons, options, (first, end, _) =>
        {
            for (int neuron = first; neuron < end; neuron++)
            {
                Scales[neuron] = 1 / MathF.Sqrt(Power(trains[neuron]) + StepsPerWindow);
            }
        });
        bySteps = new(steps, columns, kernels);
        chunkSums = new TallMatrix[ChunksFor(trains.Room, trains.Neurons, Windows, columns)];
        for (int chunk = 0; chunk < chunkSums.Length; chunk++)
        {
            chunkSums[chunk] = new(steps + 1, columns, kernels);
        }
    }

    public int Windows { get; }

    /// <summary>What each neuron's sums are multiplied by.</summary>
    public float[] Scales { get; }

    public static int WindowsOf(int clockBins) => clockBins / BinsPerStep + 1;

    public static long Bytes(long spikes, int neurons, int windows, int columns)
    {
        long tables = 1 + ChunksFor(spikes, neurons, windows, columns);
        return tables * TallMatrix.Bytes(windows + StepsPerWindow, columns) + 16L * windows + (long)sizeof(float) * neurons;
    }

    /// <summary>byNeuron = B·byWindow, and if so asked then byWindow = Bᴴ·byNeuron, in one pass over the spikes.</summary>
    public void Multiply(TallMatrix byWindow, TallMatrix byNeuron, bool andBack, AnalysisOptions options)
    {
        float[] steady = SpreadOverSteps(byWindow);
        Chunks.For(trains.Neurons, chunkSums.Length, options, (first, end, chunk) =>
            MultiplyNeurons(first, end, steady, byNeuron, andBack ? chunkSums[chunk] : null));
        if (andBack)
        {
            CollectFromSteps(byWindow);
        }
    }

    public void Dispose()
    {
        bySteps.Dispose();
        Array.ForEach(chunkSums, sums => sums.Dispose());
    }

    /// <summary>As many as keep the chunks' tables within about two bytes a spike.</summary>
    private static int ChunksFor(long spikes, int neurons, int windows, int columns) =>
        (int)Math.Clamp(2 * spikes / TallMatrix.Bytes(windows, columns), 1, Math.Min(MostChunks, neurons));

    private static ComplexValue<float>[] MakePhasors()
    {
        var phasors = new ComplexValue<float>[Period];
        for (int bin = 0; bin < Period; bin++)
        {
            var (sine, cosine) = double.SinCosPi(2.0 * bin / Period);
            phasors[bin] = new((float)cosine, (float)sine);
        }

        return phasors;
    }

    /// <summary>Σ|s|² over the windows, from the pairs of spikes that share some.</summary>
    [MethodImpl(Hot)]
    private static float Power(ReadOnlySpan<int> train)
    {
        var phasors = Phasors;
        double power = (double)StepsPerWindow * train.Length;
        for (int later = 1; later < train.Length; later++)
        {
            int step = train[later] / BinsPerStep;
            for (int earlier = later - 1; earlier >= 0; earlier--)
            {
                int sharedWindows = StepsPerWindow - (step - train[earlier] / BinsPerStep);
                if (sharedWindows <= 0)
                {
                    break;
                }

                power += 2 * sharedWindows * phasors[train[later] - train[earlier]].Re;
            }
        }

        return (float)Math.Max(power, 0);
    }

    /// <summary>target += factor · source, for rows.</summary>
    private static void AddScaled(Span<float> target, Complex factor, ReadOnlySpan<float> source)
    {
        int columns = target.Length / 2;
        VectorMath.AddScaled(target, (float)factor.Real, source);
        VectorMath.AddScaled(target[..columns], (float)-factor.Imaginary, source[columns..]);
        VectorMath.AddScaled(target[columns..], (float)factor.Imaginary, source[..columns]);
    }

    private Complex[] SteadySums()
    {
        var sums = new Complex[steps];
        foreach (var (first, end) in trains.Time.Stretches)
        {
            for (int bin = first; bin < end; bin++)
            {
                sums[bin / BinsPerStep] += new Complex(Phasors[bin % Period].Re, Phasors[bin % Period].Im);
            }
        }

        return sums;
    }

    /// <summary>Gives each step the sum of its windows' rows, and returns the product of a neuron that always fires.</summary>
    private float[] SpreadOverSteps(TallMatrix byWindow)
    {
        bySteps.Clear();
        float[] steady = new float[2 * byWindow.Columns];
        for (int step = 0; step < steps; step++)
        {
            for (int window = Math.Max(0, step - StepsPerWindow + 1); window <= Math.Min(step, Windows - 1); window++)
            {
                VectorMath.AddScaled(bySteps.Floats(step), 1f, byWindow.Floats(window));
            }

            AddScaled(steady, steadySums[step], bySteps.Floats(step));
        }

        return steady;
    }

    [MethodImpl(Hot)]
    private void MultiplyNeurons(int first, int end, float[] steady, TallMatrix byNeuron, TallMatrix? sums)
    {
        int columns = byNeuron.Columns;
        float* scratch = stackalloc float[2 * columns];
        var product = new Span<float>(scratch, 2 * columns);
        sums?.Clear();
        fixed (ComplexValue<float>* phasors = Phasors)
        {
            for (int neuron = first; neuron < end; neuron++)
            {
                var train = trains[neuron];
                float rate = (float)train.Length / trains.Time.Count;
                kernels.Gather(train, phasors, bySteps.Row(0), columns, scratch);
                VectorMath.AddScaled(product, -rate, steady);
                var loadings = byNeuron.Floats(neuron);
                loadings.Clear();
                VectorMath.AddScaled(loadings, Scales[neuron], product);
                if (sums is not null)
                {
                    product.Clear();
                    VectorMath.AddScaled(product, Scales[neuron], loadings);
                    kernels.Scatter(train, phasors, scratch, columns, sums.Row(0));
                    VectorMath.AddScaled(sums.Floats(steps), rate, product);
                }
            }
        }
    }

    private void CollectFromSteps(TallMatrix byWindow)
    {
        var total = chunkSums[0];
        foreach (var sums in chunkSums.AsSpan(1))
        {
            for (int step = 0; step <= steps; step++)
            {
                VectorMath.AddScaled(total.Floats(step), 1f, sums.Floats(step));
            }
        }

        byWindow.Clear();
        for (int step = 0; step < steps; step++)
        {
            AddScaled(total.Floats(step), -Complex.Conjugate(steadySums[step]), total.Floats(steps));
            for (int window = Math.Max(0, step - StepsPerWindow + 1); window <= Math.Min(step, Windows - 1); window++)
            {
                VectorMath.AddScaled(byWindow.Floats(window), 1f, total.Floats(step));
            }
        }
    }
}
