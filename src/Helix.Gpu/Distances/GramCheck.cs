using Helix.Gpu.Sampling;
using Helix.Gpu.Verification;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Distances;

/// <summary>
/// What some blocks must hold after the chunks that it has seen. A row's entries must add up to its dot product with the sum
/// of the columns, which touches every entry cheaply, and sampled entries must match a float64 sum.
/// </summary>
internal sealed unsafe class GramCheck
{
    // Relative to the product of the two rows' norms. Single-precision sums of a chunk stay ten times below it.
    private const double Tolerance = 2e-5;
    private const int Samples = 64;

    private readonly Dictionary<GramPlace, Expected> expected;
    private readonly Dictionary<int, double[]> squaresFrom = [];

    public GramCheck(IEnumerable<GramPlace> places, VerifyMode mode, int seed)
    {
        expected = places.ToDictionary(place => place, place => new Expected(place, mode, seed));
        foreach (var place in expected.Keys)
        {
            squaresFrom[place.Top] = new double[place.Height];
            squaresFrom[place.Left] = new double[place.Width];
        }
    }

    public void Add(FeatureChunk chunk)
    {
        foreach (var (first, squares) in squaresFrom)
        {
            for (int row = 0; row < squares.Length; row++)
            {
                squares[row] += Dot(chunk[first + row], chunk[first + row], chunk.Features);
            }
        }

        foreach (var column in expected.Values.GroupBy(block => (block.Place.Left, block.Place.Width)))
        {
            double[] columnSum = SumOfRows(chunk, column.Key.Left, column.Key.Width);
            foreach (var block in column)
            {
                block.Add(chunk, columnSum);
            }
        }
    }

    /// <summary>Returns the block's worst error, and throws if that is too large.</summary>
    public double Require(GramBlock block, string device)
    {
        double[] rowNorms = Array.ConvertAll(squaresFrom[block.Top], Math.Sqrt);
        double[] columnNorms = Array.ConvertAll(squaresFrom[block.Left], Math.Sqrt);
        double error = expected[block.Place].Error(block, rowNorms, columnNorms);
        Verifier.Require(error, Tolerance, device, $"the distances from trial {block.Top} on");
        return error;
    }

    [MethodImpl(Hot)]
    private static double Dot(float* a, float* b, int features)
    {
        var sum = Vector<double>.Zero;
        for (int feature = 0; feature < features; feature += Vector<float>.Count)
        {
            Vector.Widen(Vector.Load(a + feature), out var lowA, out var highA);
            Vector.Widen(Vector.Load(b + feature), out var lowB, out var highB);
            sum += lowA * lowB + highA * highB;
        }

        return Vector.Sum(sum);
    }

    [MethodImpl(Hot)]
    private static double Dot(float* a, double[] b)
    {
        var sum = Vector<double>.Zero;
        for (int feature = 0; feature < b.Length; feature += Vector<float>.Count)
        {
            Vector.Widen(Vector.Load(a + feature), out var low, out var high);
            sum += low * new Vector<double>(b, feature) + high * new Vector<double>(b, feature + Vector<double>.Count);
        }

        return Vector.Sum(sum);
    }

    [MethodImpl(Hot)]
    private static double[] SumOfRows(FeatureChunk chunk, int first, int count)
    {
        double[] sum = new double[chunk.Features];
        for (int row = first; row < first + count; row++)
        {
            for (int feature = 0; feature < sum.Length; feature += Vector<float>.Count)
            {
                int upper = feature + Vector<double>.Count;
                Vector.Widen(Vector.Load(chunk[row] + feature), out var low, out var high);
                (new Vector<double>(sum, feature) + low).CopyTo(sum, feature);
                (new Vector<double>(sum, upper) + high).CopyTo(sum, upper);
            }
        }

        return sum;
    }

    private sealed class Expected
    {
        private readonly double[] rowSums;
        private readonly double[] entries;

        // Null if every entry is checked.
        private readonly int[]? sampled;

        public Expected(GramPlace place, VerifyMode mode, int seed)
        {
            Place = place;
            int size = place.Height * place.Width;
            var random = new SeededRandom(place.Top, place.Left, seed);
            sampled = mode == VerifyMode.All ? null : new int[Samples];
            for (int sample = 0; sample < sampled?.Length; sample++)
            {
                sampled[sample] = random.Next(size);
            }

            rowSums = new double[place.Height];
            entries = new double[sampled?.Length ?? size];
        }

        public GramPlace Place { get; }

        public void Add(FeatureChunk chunk, double[] columnSum)
        {
            for (int row = 0; row < rowSums.Length; row++)
            {
                rowSums[row] += Dot(chunk[Place.Top + row], columnSum);
            }

            for (int sample = 0; sample < entries.Length; sample++)
            {
                var (row, column) = Locate(sample);
                entries[sample] += chunk.Dot(Place.Top + row, Place.Left + column);
            }
        }

        [MethodImpl(Hot)]
        public double Error(GramBlock block, double[] rowNorms, double[] columnNorms)
        {
            double normSum = columnNorms.Sum();
            double worst = 0;
            for (int row = 0; row < block.Height; row++)
            {
                double difference = rowSums[row];
                for (int column = 0; column < block.Width; column++)
                {
                    difference -= Entry(block, row, column);
                }

                worst = Math.Max(worst, Math.Abs(difference) / (rowNorms[row] * normSum + float.Epsilon));
            }

            for (int sample = 0; sample < entries.Length; sample++)
            {
                var (row, column) = Locate(sample);
                double difference = Math.Abs(Entry(block, row, column) - entries[sample]);
                worst = Math.Max(worst, difference / (rowNorms[row] * columnNorms[column] + float.Epsilon));
            }

            return worst;
        }

        private static float Entry(GramBlock block, int row, int column) =>
            column >= block.FirstColumn(row) ? block[row][column] : block[column][row];

        private (int Row, int Column) Locate(int sample) => Math.DivRem(sampled?[sample] ?? sample, Place.Width);
    }
}
