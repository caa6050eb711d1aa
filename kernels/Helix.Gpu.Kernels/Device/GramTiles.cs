using ILGPU;

namespace Helix.Gpu.Kernels.Device;

/// <summary>Dot products between rows, as a GEMM through shared memory. A group makes one tile, and each thread 4 × 4 of it at a time.</summary>
internal static class GramTiles
{
    public const int Side = 64;

    private const int Depth = 16;

    // One spare number for each line keeps the transposing stores on different banks.
    private const int Line = Side + 1;

    /// <summary>
    /// Kernel: target[i, j] += row (top + i) · row (left + j). Tiles wholly below the diagonal are left alone. The entry after the first
    /// row counts the launches, and after the last row comes a second block, with what rounding has cost each sum.
    /// </summary>
    public static void Run(ArrayView<float> rows, ArrayView<float> target, int features, int top, int left, int stride)
    {
        var shared = SharedMemory.Allocate<float>(2 * Depth * Line);
        int firstRow = top + Grid.IdxY * Side, firstColumn = left + Grid.IdxX * Side, passes = firstColumn < firstRow ? 0 : 256;
        int losses = Grid.DimY * Side * stride;
        if (Grid.IdxX + Grid.IdxY + Group.IdxX == 0)
        {
            target[Grid.DimX * Side] += 1;
        }

        // A full group makes one pass. Smaller ones, as the emulator's, make several.
        for (int pass = 0; pass < passes; pass += Group.DimX)
        {
            int x = (pass + Group.IdxX) & 15, y = (pass + Group.IdxX) >> 4;
            Four a = default, b = default, c = default, d = default;
            for (int feature = 0; feature < features; feature += Depth)
            {
                LocalBarrier.Wait();
                for (int at = Group.IdxX; at < Side * Depth; at += Group.DimX)
                {
                    int row = at / Depth, step = at & (Depth - 1);
                    shared[step * Line + row] = rows[(firstRow + row) * features + feature + step];
                    shared[(Depth + step) * Line + row] = rows[(firstColumn + row) * features + feature + step];
                }

                LocalBarrier.Wait();
                for (int line = 0; line < Depth * Line; line += Line)
                {
                    int at = Depth * Line + line + x;
                    var columns = new Four(shared[at], shared[at + 16], shared[at + 32], shared[at + 48]);
                    a = a.Plus(shared[line + y], columns);
                    b = b.Plus(shared[line + y + 16], columns);
                    c = c.Plus(shared[line + y + 32], columns);
                    d = d.Plus(shared[line + y + 48], columns);
                }
            }

            int corner = (Grid.IdxY * Side + y) * stride + Grid.IdxX * Side + x;
            a.AddTo(target, corner, losses);
            b.AddTo(target, corner + 16 * stride, losses);
            c.AddTo(target, corner + 32 * stride, losses);
            d.AddTo(target, corner + 48 * stride, losses);
        }
    }

    /// <summary>Four columns, sixteen apart so that neighbouring threads touch neighbouring numbers.</summary>
    internal readonly struct Four(float first, float second, float third, float fourth)
    {
        public readonly float First = first, Second = second, Third = third, Fourth = fourth;

        public Four Plus(float factor, Four other) =>
            new(First + factor * other.First, Second + factor * other.Second, Third + factor * other.Third, Fourth + factor * other.Fourth);

        public void AddTo(ArrayView<float> target, int at, int losses)
        {
            Add(First, target, at, losses);
            Add(Second, target, at + 16, losses);
            Add(Third, target, at + 32, losses);
            Add(Fourth, target, at + 48, losses);
        }

        /// <summary>Kahan's sum: thousands of like terms would otherwise all be rounded the same way.</summary>
        private static void Add(float term, ArrayView<float> target, int at, int losses)
        {
            float before = target[at];
            float owed = term + target[losses + at];
            float after = before + owed;
            target[losses + at] = owed - (after - before);
            target[at] = after;
        }
    }
}
