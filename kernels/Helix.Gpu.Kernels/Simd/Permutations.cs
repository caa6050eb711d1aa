using Helix.Gpu.Kernels.Numerics;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd;

/// <summary><see cref="SurrogateRandom.Permute"/> for many indexes at once. It is all integers, so the register's width cannot show.</summary>
internal static unsafe class Permutations
{
    /// <summary>target[i] = Permute(key, first + i, range). Both buffers have room for whole registers.</summary>
    [MethodImpl(Hot)]
    public static void Fill(long key, int first, int count, int range, int* target, int* spare)
    {
        int side = SurrogateRandom.Side(range);
        int* left = target, right = spare;
        for (int at = 0, row = first / side, column = first % side; at < count; at++)
        {
            (left[at], right[at]) = (row, column);
            (row, column) = column + 1 < side ? (row, column + 1) : (row + 1, 0);
        }

        // A round at a time over all indexes, so that their long chains of multiplications overlap.
        Vector<int> sides = new(side), high = new((int)(key >> 32));
        for (int round = 0; round < SurrogateRandom.FeistelRounds; round++)
        {
            Vector<int> offset = new(round + (int)key);
            for (int at = 0; at < count; at += Vector<int>.Count)
            {
                var sum = Vector.Load(left + at) + (((Hash(Vector.Load(right + at) * SurrogateRandom.FeistelRounds + offset, high) >>> 14) * sides) >> 18);
                (sum - Vector.AndNot(sides, Vector.LessThan(sum, sides))).Store(left + at);
            }

            int* updated = left;
            left = right;
            right = updated;
        }

        for (int at = 0; at < count; at++)
        {
            int index = left[at] * side + right[at];
            target[at] = index < range ? index : SurrogateRandom.Permute(key, index, range, side);
        }
    }

    [MethodImpl(Inline)]
    private static Vector<int> Hash(Vector<int> bits, Vector<int> high)
    {
        bits = (bits ^ (bits >>> SurrogateRandom.Shift1)) * SurrogateRandom.Multiplier1;
        bits = ((bits ^ (bits >>> SurrogateRandom.Shift2)) + high) * SurrogateRandom.Multiplier2;
        bits = (bits ^ (bits >>> SurrogateRandom.Shift3)) * SurrogateRandom.Multiplier3;
        return bits ^ (bits >>> SurrogateRandom.Shift4);
    }
}
