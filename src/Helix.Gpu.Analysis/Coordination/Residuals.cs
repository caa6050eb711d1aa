using Helix.Gpu.Fingerprints;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>What is left of some trials when each neuron's mean over them is taken off.</summary>
internal static unsafe class Residuals
{
    // Numbers at a time, so that their means fit the stack.
    private const int Block = 2048;

    /// <summary>Reads consecutive trials into rows that lie a stride apart, centred.</summary>
    [MethodImpl(Hot)]
    public static void Read(NeuronRows values, int firstTrial, int trials, ComplexSingle* rows, long stride)
    {
        for (int trial = 0; trial < trials; trial++)
        {
            values.Read(firstTrial + trial, 0, new(rows + trial * stride, values.Neurons));
        }

        // In double precision, so that equal values leave exactly nothing.
        double* means = stackalloc double[Block];
        for (int first = 0; first < 2 * values.Neurons; first += Block)
        {
            int count = Math.Min(Block, 2 * values.Neurons - first);
            new Span<double>(means, count).Clear();
            for (int trial = 0; trial < trials; trial++)
            {
                float* row = (float*)(rows + trial * stride) + first;
                for (int at = 0; at < count; at++)
                {
                    means[at] += row[at];
                }
            }

            for (int at = 0; at < count; at++)
            {
                means[at] /= trials;
            }

            for (int trial = 0; trial < trials; trial++)
            {
                float* row = (float*)(rows + trial * stride) + first;
                for (int at = 0; at < count; at++)
                {
                    row[at] = (float)(row[at] - means[at]);
                }
            }
        }
    }

    /// <summary>Σ|value|².</summary>
    [MethodImpl(Hot)]
    public static double Energy(ReadOnlySpan<ComplexSingle> row)
    {
        double energy = 0;
        foreach (float part in MemoryMarshal.Cast<ComplexSingle, float>(row))
        {
            energy += (double)part * part;
        }

        return energy;
    }
}
