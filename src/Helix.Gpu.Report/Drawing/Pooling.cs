using System.Runtime.CompilerServices;

namespace Helix.Gpu.Report.Drawing;

/// <summary>Fits many values into few cells by keeping each cell's strongest. A mean would hide a single strong helix.</summary>
internal static class Pooling
{
    /// <summary>At this many, a cell is still two pixels wide.</summary>
    public const int MostColumns = 300, MostRows = 200;

    public static int CellOf(int index, int count, int cells) => (int)((long)index * cells / count);

    public static double Magnitude(this ComplexSingle value) => Math.Sqrt(Power(value));

    public static double Phase(this ComplexSingle value) => Math.Atan2(value.Imaginary, value.Real);

    /// <summary>For each of up to this many cells, the column of its strongest value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Strongest(ReadOnlySpan<ComplexSingle> values, int most)
    {
        int[] best = new int[Math.Min(most, values.Length)];
        for (int cell = 0, column = 0; cell < best.Length; cell++)
        {
            double peak = -1;
            for (long end = ((cell + 1L) * values.Length + best.Length - 1) / best.Length; column < end; column++)
            {
                if (Power(values[column]) > peak)
                {
                    (peak, best[cell]) = (Power(values[column]), column);
                }
            }
        }

        return best;
    }

    /// <summary>These rows, in this order, as at most <see cref="MostRows"/> × <see cref="MostColumns"/> cells.</summary>
    public static ComplexSingle[,] Grid(FingerprintSet fingerprints, int[] rows)
    {
        var cells = new ComplexSingle[rows.Length <= 3 * MostRows / 2 ? rows.Length : MostRows, Math.Min(fingerprints.Columns, MostColumns)];
        var values = new ComplexSingle[fingerprints.Columns];
        foreach (var (place, row) in rows.Index())
        {
            fingerprints.Read(row, 0, values);
            foreach (var (cell, column) in Strongest(values, MostColumns).Index())
            {
                ref var kept = ref cells[CellOf(place, rows.Length, cells.GetLength(0)), cell];
                kept = Power(values[column]) > Power(kept) ? values[column] : kept;
            }
        }

        return cells;
    }

    public static TResult[,] Select<T, TResult>(this T[,] cells, Func<T, TResult> measure)
    {
        var measured = new TResult[cells.GetLength(0), cells.GetLength(1)];
        for (int at = 0, width = cells.GetLength(1); at < cells.Length; at++)
        {
            measured[at / width, at % width] = measure(cells[at / width, at % width]);
        }

        return measured;
    }

    /// <summary>The top of a colour scale: the largest value, unless a few would leave all the others dark.</summary>
    public static double Ceiling(double[,] cells)
    {
        double[] sorted = Sorted(cells, value => value > 0);
        return sorted is [] ? 1 : Math.Min(sorted[^1], 3 * sorted[(int)(0.95 * (sorted.Length - 1))]);
    }

    /// <summary>The values that are kept, ascending. None is negative, so their bits sort as they do, which is faster.</summary>
    public static double[] Sorted(double[,] cells, Func<double, bool> keep)
    {
        long[] bits = new long[cells.Length];
        int count = 0;
        foreach (double value in cells)
        {
            bits[count] = BitConverter.DoubleToInt64Bits(value);
            count += keep(value) ? 1 : 0;
        }

        Array.Sort(bits, 0, count);
        return Array.ConvertAll(bits[..count], BitConverter.Int64BitsToDouble);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Power(ComplexSingle value) => (double)value.Real * value.Real + (double)value.Imaginary * value.Imaginary;
}
