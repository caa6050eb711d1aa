using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Fft;
using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>Shift surrogates of a small N, one in each lane from the draw to the count, so that nothing is transposed.</summary>
internal abstract unsafe class LaneShifts
{
    /// <summary>Runs up to a register's worth of surrogates. The bits are those of <see cref="SurrogateKernels"/> around the same plan.</summary>
    /// <param name="sums">The trial's.</param>
    /// <param name="keys">One for each surrogate.</param>
    /// <param name="thresholds">For each of the N helices.</param>
    /// <param name="counts">Each gains the surrogates whose |value|² reaches its threshold.</param>
    /// <param name="maxima">Takes each surrogate's largest |value|².</param>
    /// <param name="scratch">As the plan needs it.</param>
    public abstract void Run(ComplexValue<float>* sums, ReadOnlySpan<long> keys, float* thresholds, int* counts, float* maxima, byte* scratch);
}

internal sealed unsafe class LaneShifts<TW, TC, T>(LaneRows<TC, T> plan) : LaneShifts
    where TW : unmanaged, IWidth<TW>
    where TC : unmanaged, IComplexLanes<TC, T>
    where T : unmanaged
{
    [MethodImpl(Hot)]
    public override void Run(ComplexValue<float>* sums, ReadOnlySpan<long> keys, float* thresholds, int* counts, float* maxima, byte* scratch)
    {
        // Idle lanes are scaled to zero, and given thresholds that nothing reaches.
        var lanes = stackalloc TW[5];
        for (int lane = 0; lane < TC.Count; lane++)
        {
            long key = lane < keys.Length ? keys[lane] : 0;
            (((int*)lanes)[lane], ((int*)(lanes + 1))[lane]) = ((int)key, (int)(key >> 32));
            (((float*)(lanes + 2))[lane], ((float*)(lanes + 3))[lane]) = lane < keys.Length ? (1f / plan.Points, 0f) : (0f, float.PositiveInfinity);
        }

        Draw(sums, plan.Points, lanes, (TW*)scratch);
        plan.RunInLanes(scratch);
        Count((TW*)scratch, plan.Points, thresholds, counts, lanes + 3);
        new Span<float>(lanes + 4, keys.Length).CopyTo(new(maxima, keys.Length));
    }

    [MethodImpl(Hot)]
    private static void Draw(ComplexValue<float>* sums, nint neurons, TW* lanes, TW* values)
    {
        // The hash and the polynomials are each a long chain, which the processor overlaps better in loops of their own.
        const int Block = 64;
        TW index = lanes[0], high = lanes[1], scale = lanes[2];
        for (var end = sums + neurons; sums < end;)
        {
            var last = values + 2 * Math.Min(Block, end - sums);
            for (var bits = values; bits < last; bits += 2, index = TW.Add<int>(index, TW.Broadcast(1)))
            {
                *bits = SurrogateKernels<TW>.Hash(index, high);
            }

            for (; values < last; values += 2, sums++)
            {
                Phasors<TW>.OfFixedTurns(*values, out var cosine, out var sign, out var sine, out var angle);
                (cosine, sine) = (cosine * (sign * scale), sine * (angle * scale));
                TW re = TW.Broadcast(sums->Re), im = TW.Broadcast(sums->Im);
                values[0] = TW.MultiplySubtract(im, sine, re * cosine);
                values[1] = TW.MultiplyAdd(im, cosine, re * sine);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void Count(TW* values, nint helices, float* thresholds, int* counts, TW* idleThenLargest)
    {
        TW idle = idleThenLargest[0], largest = default;
        for (nint helix = 0; helix < helices; helix++, values += 2)
        {
            var square = values[0] * values[0] + values[1] * values[1];
            largest = TW.Max<int>(largest, square);
            counts[helix] += TW.CountAtLeast(square, TW.Broadcast(thresholds[helix]) + idle);
        }

        idleThenLargest[1] = largest;
    }
}
