using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// A few helices of every observation, small enough to stay in the cache through all draws. It has two halves, each a register of
/// first coordinates and one of second. Double precision keeps a small spread beside a large difference.
/// </summary>
internal sealed class HelixBlock(int observations)
{
    public const int Halves = 2;
    private const int Registers = 2 * Halves;

    // Of a helix's variance. Covariances below it are what is left of cancellation.
    private const double Cancellation = 1e-10;

    private readonly Vector<double>[] values = new Vector<double>[observations * Registers];
    private readonly Moments[] totals = new Moments[Halves];

    /// <summary>The numbers that an observation has in a block.</summary>
    public static int Numbers => Registers * Vector<double>.Count;

    public Floor[] Floors { get; } = new Floor[Halves];

    [MethodImpl(Inline)]
    public Span<double> Of(int observation) =>
        MemoryMarshal.Cast<Vector<double>, double>(values.AsSpan(observation * Registers, Registers));

    /// <summary>Once it is filled.</summary>
    /// <param name="resolution">The least difference that is more than the values' rounding.</param>
    [MethodImpl(Hot)]
    public void Centre(double resolution)
    {
        for (int half = 0; half < Halves; half++)
        {
            Vector<double> sumX = default, sumY = default;
            for (int at = 2 * half; at < values.Length; at += Registers)
            {
                sumX += values[at];
                sumY += values[at + 1];
            }

            Vector<double> meanX = sumX / observations, meanY = sumY / observations;
            ref var total = ref totals[half];
            for (int at = 2 * half; at < values.Length; at += Registers)
            {
                values[at] -= meanX;
                values[at + 1] -= meanY;
                total.Add(values[at], values[at + 1]);
            }

            var rounding = new Vector<double>(resolution * resolution);
            Floors[half] = new(rounding + total.XX * (Cancellation / observations), rounding + total.YY * (Cancellation / observations));
        }
    }

    /// <summary>
    /// Fills labels × halves: a row of the product of memberships and moments. The largest label gets what the others leave.
    /// </summary>
    [MethodImpl(Hot)]
    public void FillClouds(Memberships memberships, int draw, Span<Cloud> clouds)
    {
        Moments leftRest = totals[0], rightRest = totals[1];
        int[] sizes = memberships.Sizes;
        for (int label = 0; label < sizes.Length; label++)
        {
            if (label != memberships.Largest)
            {
                Sum(memberships.Of(draw, label), out var left, out var right);
                clouds[Halves * label] = new(left, sizes[label]);
                clouds[Halves * label + 1] = new(right, sizes[label]);
                leftRest.Remove(left);
                rightRest.Remove(right);
            }
        }

        clouds[Halves * memberships.Largest] = new(leftRest, sizes[memberships.Largest]);
        clouds[Halves * memberships.Largest + 1] = new(rightRest, sizes[memberships.Largest]);
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void Sum(ReadOnlySpan<int> members, out Moments leftSums, out Moments rightSums)
    {
        Moments left = default, right = default;
        ref var first = ref MemoryMarshal.GetArrayDataReference(values);
        foreach (int member in members)
        {
            ref var own = ref Unsafe.Add(ref first, (nint)member * Registers);
            left.Add(own, Unsafe.Add(ref own, 1));
            right.Add(Unsafe.Add(ref own, 2), Unsafe.Add(ref own, 3));
        }

        leftSums = left;
        rightSums = right;
    }
}
