using Helix.Gpu.Distances;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// D·v from the upper triangle alone, which halves the memory read. The mean distance is taken out of each entry and put
/// back in float64: it makes the first eigenvalue, and its rounding would drown the others.
/// </summary>
internal sealed unsafe class SymmetricProduct
{
    // Fixed, so that the order of additions does not depend on the threads.
    private const int Strips = 16, Band = 4;

    private readonly DistanceMatrix matrix;
    private readonly ThreadTeam team;
    private readonly float mean;
    private readonly float[] vector;
    private readonly float[][] partial = new float[Strips][];
    private bool isBackwards;

    public SymmetricProduct(DistanceMatrix matrix, ThreadTeam team)
    {
        this.matrix = matrix;
        this.team = team;
        vector = new float[matrix.Count];
        for (int column = 0; column < Size; column++)
        {
            mean += matrix[0][column] / Size;
        }
    }

    public int Size => matrix.Count;

    [MethodImpl(Hot)]
    public double[] Times(double[] source)
    {
        double sum = 0;
        for (int at = 0; at < Size; at++)
        {
            sum += source[at];
            vector[at] = (float)source[at];
        }

        // Every other product runs backwards, and so begins with what the last one left in the cache.
        isBackwards = !isBackwards;
        team.For(Strips, (strip, _) => MultiplyStrip(isBackwards ? Strips - 1 - strip : strip));
        double[] result = new double[Size];
        for (int strip = 1; strip < Strips; strip++)
        {
            VectorMath.AddScaled(partial[0].AsSpan(FirstRow(strip)), 1, partial[strip].AsSpan(FirstRow(strip)));
        }

        for (int at = 0; at < Size; at++)
        {
            result[at] = mean * (sum - source[at]) + partial[0][at];
        }

        return result;
    }

    // Strips of equal area, in whole bands.
    private int FirstRow(int strip) => strip == Strips ? Size : (int)(Size * (1 - Math.Sqrt(1 - (double)strip / Strips))) / Band * Band;

    [MethodImpl(Hot)]
    private void MultiplyStrip(int strip)
    {
        Array.Clear(partial[strip] ??= new float[Size]);
        fixed (float* x = vector, y = partial[strip])
        {
            for (int top = FirstRow(strip), end = FirstRow(strip + 1); top < end; top += Band)
            {
                // Whole registers are counted from the right. What they leave, beside the diagonal, is done one by one.
                int left = Size - Math.Max(0, Size - top - Band) / Vector<float>.Count * Vector<float>.Count;
                for (int row = top; row < Math.Min(top + Band, end); row++)
                {
                    float* entries = matrix[row];
                    float weight = x[row], sum = 0;
                    for (int column = row + 1; column < left; column++)
                    {
                        sum += (entries[column] - mean) * x[column];
                        y[column] += (entries[column] - mean) * weight;
                    }

                    y[row] += sum;
                }

                if (left < Size)
                {
                    MultiplyBand(top, left, x, y);
                }
            }
        }
    }

    /// <summary>Four rows share the loads and stores of the vectors, while the next four are fetched from memory.</summary>
    [MethodImpl(Hot)]
    private void MultiplyBand(int top, nint column, float* x, float* y)
    {
        nint size = Size;
        float* entry = matrix[top] + column;
        Vector<float> means = new(mean), xA = new(x[top]), xB = new(x[top + 1]), xC = new(x[top + 2]), xD = new(x[top + 3]);
        Vector<float> sumA = default, sumB = default, sumC = default, sumD = default;
        nint ahead = 4 * size, other = 6 * size;
        for (; column < size; column += Vector<float>.Count, entry += Vector<float>.Count, (ahead, other) = (other, ahead))
        {
            Prefetch.Line(entry + ahead);
            Prefetch.Line(entry + ahead + size);
            Vector<float> along = Vector.Load(x + column), a = Vector.Load(entry) - means, b = Vector.Load(entry + size) - means;
            var across = Vector.MultiplyAddEstimate(b, xB, Vector.MultiplyAddEstimate(a, xA, Vector.Load(y + column)));
            sumA = Vector.MultiplyAddEstimate(a, along, sumA);
            sumB = Vector.MultiplyAddEstimate(b, along, sumB);
            a = Vector.Load(entry + 2 * size) - means;
            b = Vector.Load(entry + 3 * size) - means;
            Vector.MultiplyAddEstimate(b, xD, Vector.MultiplyAddEstimate(a, xC, across)).Store(y + column);
            sumC = Vector.MultiplyAddEstimate(a, along, sumC);
            sumD = Vector.MultiplyAddEstimate(b, along, sumD);
        }

        y[top] += Vector.Sum(sumA);
        y[top + 1] += Vector.Sum(sumB);
        y[top + 2] += Vector.Sum(sumC);
        y[top + 3] += Vector.Sum(sumD);
    }
}
