using Helix.Gpu.Distances;

namespace Helix.Gpu.Analysis;

/// <summary>
/// D·v from the upper triangle alone, which halves the memory read. The mean distance is taken out of each entry and put
/// back in float64: it makes the first eigenvalue, and its rounding would drown the others.
/// </summary>
internal sealed unsafe class SymmetricProduct
{
    // Fixed, so that the order of additions does not depend on the threads.
    private const int Strips = 16;

    private readonly DistanceMatrix matrix;
    private readonly Team team;
    private readonly float mean;
    private readonly float[] vector;
    private readonly float[][] partial = new float[Strips][];

    public SymmetricProduct(DistanceMatrix matrix, Team team)
    {
        (this.matrix, this.team, vector) = (matrix, team, new float[matrix.Count]);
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

        team.For(Strips, (strip, _) => MultiplyStrip(strip));
        double[] result = new double[Size];
        for (int at = 0; at < Size; at++)
        {
            result[at] = mean * (sum - source[at]);
            foreach (float[] part in partial)
            {
                result[at] += part[at];
            }
        }

        return result;
    }

    // Strips of equal area.
    private int FirstRow(int strip) => strip == Strips ? Size : (int)(Size * (1 - Math.Sqrt(1 - (double)strip / Strips)));

    [MethodImpl(Hot)]
    private void MultiplyStrip(int strip)
    {
        Array.Clear(partial[strip] ??= new float[Size]);
        nint size = Size, lanes = Vector<float>.Count;
        fixed (float* x = vector, y = partial[strip])
        {
            for (int row = FirstRow(strip), end = FirstRow(strip + 1); row < end; row += 2)
            {
                // Two rows at a time share the loads and stores. A last odd row is paired with itself at no weight.
                bool paired = row + 1 < end;
                float* upper = matrix[row], lower = paired ? upper + size : upper;
                float upperWeight = x[row], lowerWeight = paired ? x[row + 1] : 0, upperSum = 0, lowerSum = 0;
                nint column = row + 1;
                if (paired)
                {
                    (upperSum, lowerSum) = ((upper[column] - mean) * lowerWeight, (upper[column] - mean) * upperWeight);
                    column++;
                }

                Vector<float> upperSums = default, lowerSums = default, means = new(mean), upperWeights = new(upperWeight), lowerWeights = new(lowerWeight);
                for (; column + lanes <= size; column += lanes)
                {
                    Vector<float> a = Vector.Load(upper + column) - means, b = Vector.Load(lower + column) - means, along = Vector.Load(x + column);
                    upperSums = Vector.MultiplyAddEstimate(a, along, upperSums);
                    lowerSums = Vector.MultiplyAddEstimate(b, along, lowerSums);
                    Vector.MultiplyAddEstimate(b, lowerWeights, Vector.MultiplyAddEstimate(a, upperWeights, Vector.Load(y + column))).Store(y + column);
                }

                for (; column < size; column++)
                {
                    float a = upper[column] - mean, b = lower[column] - mean;
                    (upperSum, lowerSum) = (upperSum + a * x[column], lowerSum + b * x[column]);
                    y[column] += a * upperWeight + b * lowerWeight;
                }

                y[row] += upperSum + Vector.Sum(upperSums);
                y[paired ? row + 1 : row] += paired ? lowerSum + Vector.Sum(lowerSums) : 0;
            }
        }
    }
}
