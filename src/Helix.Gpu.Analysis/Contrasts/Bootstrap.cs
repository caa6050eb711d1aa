using Helix.Gpu.Messages;
using Helix.Gpu.Sampling;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Resamples each label's trials with replacement. All helices share the draws, and the windows of a trial go together.</summary>
internal sealed class Bootstrap
{
    public const int Draws = 1000;

    /// <summary>Helices that are resampled at once.</summary>
    public const int Width = 16;

    private readonly int[][][] groups;
    private readonly int[][] picks;

    public Bootstrap(Labels labels, int seed)
    {
        groups = [.. Enumerable.Range(0, labels.Count).Select(label => labels.Groups.Where(rows => labels.Of[rows[0]] == label).ToArray())];
        picks = new int[labels.Count][];
        for (int label = 0; label < labels.Count; label++)
        {
            int count = groups[label].Length;
            if (count < 2)
            {
                throw new HelixInputException(
                    $"Label '{labels.Names[label]}' has one trial, which cannot be resampled. Leave it out with {OptionName.TrialsWhere}.");
            }

            var random = new SeededRandom(seed, label);
            picks[label] = new int[Draws * count];
            foreach (ref int pick in picks[label].AsSpan())
            {
                pick = random.Next(count);
            }
        }
    }

    public static double Bytes(Labels labels, int threads) => 4.0 * Draws * labels.Groups.Length + threads * 16.0 * Width * (labels.Of.Length + Draws);

    /// <summary>Rows × <see cref="Width"/>, of which the first few columns are filled.</summary>
    public static ComplexSingle[] Read(FingerprintSet fingerprints, int first, int count)
    {
        var values = new ComplexSingle[fingerprints.Count * Width];
        for (int row = 0; row < fingerprints.Count; row++)
        {
            fingerprints.ReadFinite(row, first, values.AsSpan(row * Width, count));
        }

        return values;
    }

    /// <summary>For each column of the values, the label's bootstrap centroids, or the first few of them.</summary>
    [MethodImpl(Hot)]
    public Vector2[][] Centroids(ComplexSingle[] values, int label, int draws = Draws)
    {
        // Each trial's mean, less the first one's so that long sums in single precision stay exact enough.
        int count = groups[label].Length;
        var origin = values.AsSpan(groups[label][0][0] * Width, Width);
        var means = new Vector2[count * Width];
        for (int at = 0; at < means.Length; at++)
        {
            foreach (int row in groups[label][at / Width])
            {
                means[at] += (Point(values[row * Width + at % Width]) - Point(origin[at % Width])) / groups[label][at / Width].Length;
            }
        }

        var registers = MemoryMarshal.Cast<Vector2, Vector<float>>(means.AsSpan());
        int each = registers.Length / count;
        Vector2[][] centroids = [.. Enumerable.Range(0, Width).Select(_ => new Vector2[draws])];
        Span<Vector<float>> sums = stackalloc Vector<float>[each];
        for (int draw = 0; draw < draws; draw++)
        {
            for (int register = 0; register < each; register += 2)
            {
                Vector<float> left = default, right = default;
                foreach (int pick in picks[label].AsSpan(draw * count, count))
                {
                    left += registers[pick * each + register];
                    right += registers[pick * each + register + 1];
                }

                (sums[register], sums[register + 1]) = (left, right);
            }

            for (int column = 0; column < Width; column++)
            {
                centroids[column][draw] = Point(origin[column]) + MemoryMarshal.Cast<Vector<float>, Vector2>(sums)[column] / count;
            }
        }

        return centroids;
    }

    private static Vector2 Point(ComplexSingle value) => new(value.Real, value.Imaginary);
}
