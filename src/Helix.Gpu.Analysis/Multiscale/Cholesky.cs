using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>A = L·Lᵀ for a positive definite matrix, in bands of rows. The work is dot products of four rows with three.</summary>
internal sealed unsafe class Cholesky : IDisposable
{
    private const int Band = 24;

    // A smaller matrix is done before threads have woken.
    private const int LeastShared = 384;

    private readonly NativeBuffer values;
    private readonly int size;
    private readonly int bands;
    private readonly int stride;
    private readonly double[] inversePivots;

    /// <summary>Set each <see cref="Row"/>, then <see cref="Factor"/>.</summary>
    public Cholesky(int size)
    {
        this.size = size;
        bands = (size + Band - 1) / Band;
        stride = Stride(size);
        inversePivots = new double[bands * Band];
        values = NativeBuffer.Of<double>((long)bands * Band * stride);
        for (int row = size; row < bands * Band; row++)
        {
            new Span<double>(Start(row), stride).Clear();
            Start(row)[row] = 1;
        }

        for (int row = 0; row < size; row++)
        {
            new Span<double>(Start(row) + row, Band - row % Band).Clear();
        }
    }

    public static long Bytes(int size, int threads) =>
        (long)sizeof(double) * Stride(size) * (size + Band + Math.Min(Band * threads, size + Band));

    /// <summary>Up to and with the diagonal.</summary>
    public Span<double> Row(int row) => new(Start(row), row + 1);

    public void Factor(ThreadTeam team, CancellationToken cancellation)
    {
        for (int band = 0; band < bands; band++)
        {
            cancellation.ThrowIfCancellationRequested();
            int first = band * Band;
            FactorDiagonal(first);
            For(team, bands - band - 1, (below, _) => Substitute(Start(first + (below + 1) * Band), 0, first));
        }
    }

    /// <summary>x ← L⁻¹·x. Distances after that are Mahalanobis's.</summary>
    [MethodImpl(Hot)]
    public void Whiten(Span<double> vector)
    {
        for (int row = 0; row < size; row++)
        {
            vector[row] = (vector[row] - VectorMath.Dot(new(Start(row), row), vector[..row])) * inversePivots[row];
        }
    }

    /// <summary>Replaces each right-hand side b by A⁻¹·b, and returns the diagonal of A⁻¹.</summary>
    public double[] Solve(double[][] sides, ThreadTeam team, CancellationToken cancellation)
    {
        double[][] whitened = Array.ConvertAll(sides, side => side.ToArray());
        For(team, sides.Length, (side, _) => Whiten(whitened[side]));
        double[] diagonal = new double[size];
        For(team, bands, (band, _) =>
        {
            cancellation.ThrowIfCancellationRequested();
            int first = band * Band;
            using var columns = NativeBuffer.Zeroed((long)sizeof(double) * Band * stride);
            InvertColumns(first, columns.As<double>());
            for (int row = first; row < Math.Min(first + Band, size); row++)
            {
                var column = new ReadOnlySpan<double>(columns.As<double>() + (row - first) * stride + row, size - row);
                diagonal[row] = VectorMath.Dot(column, column);
                for (int side = 0; side < sides.Length; side++)
                {
                    sides[side][row] = VectorMath.Dot(column, whitened[side].AsSpan(row));
                }
            }
        });
        return diagonal;
    }

    public void Dispose() => values.Dispose();

    // An odd number of cache lines, so that rows do not crowd cache sets.
    private static int Stride(int size) => (size + Band - 1) / Band * Band | 8;

    /// <summary>target[i, j] −= left row i · right row j, for four by three rows. The length is whole registers.</summary>
    [MethodImpl(Hot)]
    private static void SubtractTwelve(double* left, double* right, nint stride, int length, double* target)
    {
        Vector<double> a0 = default, a1 = default, a2 = default, b0 = default, b1 = default, b2 = default;
        Vector<double> c0 = default, c1 = default, c2 = default, d0 = default, d1 = default, d2 = default;
        nint twice = 2 * stride;
        nint thrice = 3 * stride;
        for (double* end = left + length; left < end; left += Vector<double>.Count, right += Vector<double>.Count)
        {
            var first = Vector.Load(right);
            var second = Vector.Load(right + stride);
            var third = Vector.Load(right + twice);
            var row = Vector.Load(left);
            a0 = Vector.MultiplyAddEstimate(row, first, a0);
            a1 = Vector.MultiplyAddEstimate(row, second, a1);
            a2 = Vector.MultiplyAddEstimate(row, third, a2);
            row = Vector.Load(left + stride);
            b0 = Vector.MultiplyAddEstimate(row, first, b0);
            b1 = Vector.MultiplyAddEstimate(row, second, b1);
            b2 = Vector.MultiplyAddEstimate(row, third, b2);
            row = Vector.Load(left + twice);
            c0 = Vector.MultiplyAddEstimate(row, first, c0);
            c1 = Vector.MultiplyAddEstimate(row, second, c1);
            c2 = Vector.MultiplyAddEstimate(row, third, c2);
            row = Vector.Load(left + thrice);
            d0 = Vector.MultiplyAddEstimate(row, first, d0);
            d1 = Vector.MultiplyAddEstimate(row, second, d1);
            d2 = Vector.MultiplyAddEstimate(row, third, d2);
        }

        SubtractSums(target, a0, a1, a2);
        SubtractSums(target + stride, b0, b1, b2);
        SubtractSums(target + twice, c0, c1, c2);
        SubtractSums(target + thrice, d0, d1, d2);
    }

    [MethodImpl(Inline)]
    private static void SubtractSums(double* target, Vector<double> first, Vector<double> second, Vector<double> third)
    {
        target[0] -= Vector.Sum(first);
        target[1] -= Vector.Sum(second);
        target[2] -= Vector.Sum(third);
    }

    [MethodImpl(Inline)]
    private double* Start(int row) => values.As<double>() + (long)row * stride;

    private void For(ThreadTeam team, int parts, Action<int, int> body)
    {
        if (size >= LeastShared)
        {
            team.For(parts, body);
            return;
        }

        for (int part = 0; part < parts; part++)
        {
            body(part, 0);
        }
    }

    /// <summary>A band of the columns of L⁻¹, each as a row. They start as zeros.</summary>
    private void InvertColumns(int first, double* columns)
    {
        for (int column = 0; column < Band; column++)
        {
            columns[column * stride + first + column] = 1;
        }

        for (int next = first; next < bands * Band; next += Band)
        {
            Substitute(columns, first, next);
        }
    }

    [MethodImpl(Hot)]
    private void SubtractKnown(double* rows, int from, int first)
    {
        for (int row = 0; row < Band && from < first; row += 4)
        {
            for (int column = first; column < first + Band; column += 3)
            {
                SubtractTwelve(rows + row * stride + from, Start(column) + from, stride, first - from, rows + row * stride + column);
            }
        }
    }

    /// <summary>Solves a band of rows for a band of entries from first. Those before from are zero, the rest known.</summary>
    [MethodImpl(Hot)]
    private void Substitute(double* rows, int from, int first)
    {
        SubtractKnown(rows, from, first);
        for (double* a = rows + first; a < rows + Band * stride; a += 4 * stride)
        {
            double* b = a + stride, c = b + stride, d = c + stride;
            for (int column = 0; column < Band; column++)
            {
                double* factors = Start(first + column) + first;
                double restA = a[column], restB = b[column], restC = c[column], restD = d[column];
                for (int known = 0; known < column; known++)
                {
                    restA -= factors[known] * a[known];
                    restB -= factors[known] * b[known];
                    restC -= factors[known] * c[known];
                    restD -= factors[known] * d[known];
                }

                double inverse = inversePivots[first + column];
                (a[column], b[column], c[column], d[column]) = (restA * inverse, restB * inverse, restC * inverse, restD * inverse);
            }
        }
    }

    [MethodImpl(Hot)]
    private void FactorDiagonal(int first)
    {
        SubtractKnown(Start(first), 0, first);
        for (int row = first; row < first + Band; row++)
        {
            double* own = Start(row);
            for (int column = first; column <= row; column++)
            {
                double rest = own[column];
                double* other = Start(column);
                for (int known = first; known < column; known++)
                {
                    rest -= own[known] * other[known];
                }

                own[column] = column < row ? rest * inversePivots[column] : Math.Sqrt(rest);
            }

            inversePivots[row] = own[row] > 0 ? 1 / own[row] : throw new InvalidOperationException("The matrix is not positive definite.");
        }
    }
}
