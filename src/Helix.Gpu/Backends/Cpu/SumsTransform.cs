using Helix.Gpu.Fingerprints;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Kernels.Simd.Fft;
using Helix.Gpu.Planning;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>Turns rows of neuron sums into a job's fingerprints, in single precision.</summary>
internal sealed unsafe class SumsTransform(TransformJob job)
{
    private readonly FftDesign design = FftDesign.For(job.Neurons);

    public long TableBytes => Footprint.Tables;

    /// <summary>The sums, all helices and the chosen ones, for the rows of one run.</summary>
    public long BytesPerThread
    {
        get
        {
            int rowsAtOnce = design.IsSplit ? 1 : FftDesign.Group;
            return Footprint.Shared + Footprint.Scratch + rowsAtOnce * 8 * (2 * RowBuffers<float>.Stride(job.Neurons) + job.Columns);
        }
    }

    private RowFootprint Footprint => design.Footprint(sizeof(ComplexSingle));

    /// <param name="sums">Of each trial.</param>
    /// <param name="threads">Each takes <see cref="BytesPerThread"/>.</param>
    /// <param name="keep">Is given each trial and its fingerprint, from any thread.</param>
    public void Run(NeuronRows sums, int threads, Action<int, ReadOnlySpan<ComplexSingle>> keep)
    {
        using var plan = SimdKernels<float>.Of(null).Fft(design);
        int taken = 0;
        ThreadTeam.For(threads, Math.Min(threads, sums.Count), (_, _) =>
        {
            using var alone = new ThreadTeam(1);
            using var runner = new RowRunner<float>(plan, Footprint, job.Neurons, alone, job.Chosen);
            var results = new ComplexSingle[runner.RowsAtOnce * job.Columns];
            int TakeRows() => Interlocked.Add(ref taken, runner.RowsAtOnce) - runner.RowsAtOnce;
            for (int first = TakeRows(); first < sums.Count; first = TakeRows())
            {
                int rows = Math.Min(runner.RowsAtOnce, sums.Count - first);
                Transform(sums, first, rows, runner, results);
                for (int row = 0; row < rows; row++)
                {
                    keep(first + row, results.AsSpan(row * job.Columns, job.Columns));
                }
            }
        });
    }

    [MethodImpl(Hot)]
    private static void Transform(NeuronRows sums, int first, int rows, RowRunner<float> runner, ComplexSingle[] results)
    {
        for (int row = 0; row < rows; row++)
        {
            sums.Read(first + row, 0, new(runner.Sums(row), sums.Neurons));
        }

        fixed (ComplexSingle* target = results)
        {
            runner.Run(rows, (ComplexValue<float>*)target);
        }

        float perNeuron = 1f / sums.Neurons;
        foreach (ref var value in results.AsSpan())
        {
            value = new(value.Real * perNeuron, value.Imaginary * perNeuron);
        }
    }
}
