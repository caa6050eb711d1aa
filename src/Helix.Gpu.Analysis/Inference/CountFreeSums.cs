using System.Buffers;
using Helix.Gpu.Fingerprints;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// z = (s − n·c) / √max(n, 1), with n a neuron's spike count in a trial and c = Σs / Σn over the trials.
/// If labels only scale firing rates, z has mean zero under every label, though s does not.
/// </summary>
internal static class CountFreeSums
{
    private const int NeuronsAtOnce = 2048;

    /// <summary>This takes one pass over the sums for c. Each z is worked out as it is read.</summary>
    public static NeuronRows Of(NeuronRows sums, NeuronRows counts, AnalysisOptions options)
    {
        var meanPhasors = new ComplexSingle[sums.Neurons];
        int parts = (sums.Neurons + NeuronsAtOnce - 1) / NeuronsAtOnce;
        (options with { OnProgress = null }).For(parts, part =>
        {
            int first = part * NeuronsAtOnce;
            FillMeanPhasors(sums, counts, first, meanPhasors.AsSpan(first, Math.Min(NeuronsAtOnce, sums.Neurons - first)));
        });

        return new(sums.Count, sums.Neurons, (trial, first, target) =>
        {
            var spare = ArrayPool<ComplexSingle>.Shared.Rent(target.Length);
            var ownCounts = spare.AsSpan(0, target.Length);
            sums.Read(trial, first, target);
            counts.Read(trial, first, ownCounts);
            RemoveCounts(target, ownCounts, meanPhasors.AsSpan(first, target.Length));
            ArrayPool<ComplexSingle>.Shared.Return(spare);
        });
    }

    [MethodImpl(Hot)]
    private static void FillMeanPhasors(NeuronRows sums, NeuronRows counts, int first, Span<ComplexSingle> target)
    {
        var totals = new Complex[target.Length];
        double[] spikes = new double[target.Length];
        var row = new ComplexSingle[target.Length];
        var rowCounts = new ComplexSingle[target.Length];
        for (int trial = 0; trial < sums.Count; trial++)
        {
            sums.Read(trial, first, row);
            counts.Read(trial, first, rowCounts);
            for (int neuron = 0; neuron < row.Length; neuron++)
            {
                totals[neuron] += row[neuron].ToComplex();
                spikes[neuron] += rowCounts[neuron].Real;
            }
        }

        for (int neuron = 0; neuron < target.Length; neuron++)
        {
            target[neuron] = ComplexSingle.From(totals[neuron] / Math.Max(spikes[neuron], 1));
        }
    }

    [MethodImpl(Hot)]
    private static void RemoveCounts(Span<ComplexSingle> sums, ReadOnlySpan<ComplexSingle> counts, ReadOnlySpan<ComplexSingle> meanPhasors)
    {
        // Phasors are good to about 1e-6 each. A smaller remainder is rounding that follows the count, which scaling would blow up into "timing".
        const float Rounding = 4e-6f;
        for (int neuron = 0; neuron < sums.Length; neuron++)
        {
            float count = counts[neuron].Real;
            float real = sums[neuron].Real - count * meanPhasors[neuron].Real;
            float imaginary = sums[neuron].Imaginary - count * meanPhasors[neuron].Imaginary;
            bool isRounding = Math.Abs(real) + Math.Abs(imaginary) <= Rounding * count;
            float scale = isRounding ? 0 : 1 / MathF.Sqrt(Math.Max(count, 1));
            sums[neuron] = new(real * scale, imaginary * scale);
        }
    }
}
