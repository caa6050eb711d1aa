using Helix.Gpu.Distances;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// How much more alike the observations of one label are than chance, in standard errors: Σ K·T / √Σ (K·T)² off the diagonal,
/// with T_ij = ([same label] − 1/L) / (n_i·n_j) and n the size of a label. Each SIMD lane holds one labelling.
/// </summary>
internal sealed class Separations
{
    /// <summary>The true labels, and then each draw.</summary>
    public const int Labellings = 1 + Resampling.Draws;

    private readonly short[][] labellings = new short[Labellings][];
    private readonly float[] inverseSizes;

    /// <param name="design">Gives the permutations.</param>
    /// <param name="places">Each observation's row in the kernels.</param>
    [MethodImpl(Hot)]
    public Separations(LabelDesign design, int[] places)
    {
        inverseSizes = [.. design.LabelOf.CountBy(label => label).OrderBy(size => size.Key).Select(size => 1f / size.Value)];
        for (int labelling = 0; labelling < Labellings; labelling++)
        {
            int[] labels = labelling == 0 ? design.LabelOf : design.Permuted(labelling - 1);
            labellings[labelling] = new short[labels.Length];
            for (int observation = 0; observation < labels.Length; observation++)
            {
                labellings[labelling][places[observation]] = (short)labels[observation];
            }
        }
    }

    // Two registers, so that their additions overlap.
    private static int AtOnce => 2 * Vector<float>.Count;

    public static long Bytes(int observations, int threads) =>
        observations * (sizeof(short) * Labellings + 2L * sizeof(float) * AtOnce * Math.Min(threads, Labellings / AtOnce + 1));

    /// <summary>One for each labelling.</summary>
    public double[] Of(Triangle kernel, ThreadTeam team, CancellationToken cancellation)
    {
        double[] separations = new double[Labellings];
        var tables = new NativeBuffer?[team.Size];
        try
        {
            team.For((Labellings + AtOnce - 1) / AtOnce, (batch, member) =>
            {
                cancellation.ThrowIfCancellationRequested();
                Measure(kernel, batch * AtOnce, tables[member] ??= NativeBuffer.Of<float>(2L * AtOnce * kernel.Size), separations);
            });
        }
        finally
        {
            Array.ForEach(tables, table => table?.Dispose());
        }

        return separations;
    }

    /// <summary>Sums a row's terms and their squares, less the factor −1 / (L·n_i) that all share.</summary>
    [MethodImpl(Hot)]
    private static unsafe void SumRow(ReadOnlySpan<float> entries, Vector<float>* own, float labelCount, Vector<float>* totals)
    {
        var (labelA, labelB) = (own[0], own[1]);
        var (alikeA, alikeB) = (-labelCount * own[2], -labelCount * own[3]);
        Vector<float> sumA = default, sumB = default, squaresA = default, squaresB = default;
        var other = own + 4;
        for (int column = 1; column < entries.Length; column++, other += 4)
        {
            var entry = new Vector<float>(entries[column]);
            var termA = entry * ((AreSame(labelA, other[0]) & alikeA) + other[2]);
            var termB = entry * ((AreSame(labelB, other[1]) & alikeB) + other[3]);
            sumA += termA;
            sumB += termB;
            squaresA = Vector.MultiplyAddEstimate(termA, termA, squaresA);
            squaresB = Vector.MultiplyAddEstimate(termB, termB, squaresB);
        }

        totals[0] -= own[2] * sumA;
        totals[1] -= own[3] * sumB;
        totals[2] += own[2] * own[2] * squaresA;
        totals[3] += own[3] * own[3] * squaresB;
    }

    /// <summary>As integers, since comparing and blending floats would compete with the multiplications.</summary>
    [MethodImpl(Inline)]
    private static Vector<float> AreSame(Vector<float> one, Vector<float> other) =>
        Vector.AsVectorSingle(Vector.Equals(Vector.AsVectorInt32(one), Vector.AsVectorInt32(other)));

    [MethodImpl(Hot)]
    private unsafe void Measure(Triangle kernel, int first, NativeBuffer buffer, double[] separations)
    {
        // For each observation, its label in every lane and then one over that label's size.
        float* table = buffer.As<float>();
        for (int lane = 0; lane < AtOnce; lane++)
        {
            short[] labels = labellings[Math.Min(first + lane, Labellings - 1)];
            for (int row = 0; row < labels.Length; row++)
            {
                table[2 * row * AtOnce + lane] = labels[row];
                table[(2 * row + 1) * AtOnce + lane] = inverseSizes[labels[row]];
            }
        }

        float* totals = stackalloc float[2 * AtOnce];
        new Span<float>(totals, 2 * AtOnce).Clear();
        for (int row = 0; row < kernel.Size; row++)
        {
            SumRow(kernel.From(row), (Vector<float>*)(table + 2 * row * AtOnce), inverseSizes.Length, (Vector<float>*)totals);
        }

        // The half below the diagonal doubles both sums.
        for (int lane = 0; lane < Math.Min(AtOnce, Labellings - first); lane++)
        {
            double squares = totals[AtOnce + lane];
            separations[first + lane] = squares > 0 ? 2 * totals[lane] / Math.Sqrt(2 * squares) : 0;
        }
    }
}
