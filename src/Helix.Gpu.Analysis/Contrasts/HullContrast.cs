using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// The paper's contrast: whether clouds of bootstrap centroids have disjoint convex hulls, and each label's summary of a helix.
/// </summary>
internal sealed class HullContrast
{
    // Where the hulls of the first draws overlap, so do those of all.
    private const int FirstDraws = 100;

    private readonly FingerprintSet fingerprints;
    private readonly IReadOnlyList<(int First, int Second)> pairs;
    private readonly Bootstrap bootstrap;
    private readonly int[][] rowsByLabel;

    public HullContrast(FingerprintSet fingerprints, Labels labels, IReadOnlyList<(int First, int Second)> pairs, AnalysisOptions options)
    {
        this.fingerprints = fingerprints;
        this.pairs = pairs;
        bootstrap = new(labels, options.Seed);
        rowsByLabel = [.. Enumerable.Range(0, labels.Count).Select(labels.RowsOf)];
        Disjoint = new bool[pairs.Count * fingerprints.Columns];
        Magnitudes = new double[labels.Count * fingerprints.Columns];
        Consistencies = new double[labels.Count * fingerprints.Columns];
        int blocks = (fingerprints.Columns + Bootstrap.Width - 1) / Bootstrap.Width;
        options.For(blocks, block => Fill(block * Bootstrap.Width, options.Cancellation));
    }

    public bool[] Disjoint { get; }

    public double[] Magnitudes { get; }

    public double[] Consistencies { get; }

    /// <summary>Two hulls of a few dozen corners for each label and each helix of a block.</summary>
    public static double BytesPerThread(int labels, int columns) => 1024.0 * labels * Math.Min(columns, Bootstrap.Width);

    [MethodImpl(Hot)]
    private void Fill(int first, CancellationToken cancellation)
    {
        int columns = fingerprints.Columns, width = Math.Min(Bootstrap.Width, columns - first);
        var values = Bootstrap.Read(fingerprints, first, width);
        double size = Summarise(values, first, width);

        // A gap no wider than single-precision rounding is no gap.
        double least = Math.Max(1e-5 * size, 1e-6);
        var inner = new Hull[]?[rowsByLabel.Length];
        var whole = new Hull[]?[rowsByLabel.Length];
        Hull[] HullsOf(int label, int draws) =>
            Array.ConvertAll(bootstrap.Centroids(values, label, draws)[..width], cloud => new Hull(cloud));
        Hull Inner(int label, int column) => (inner[label] ??= HullsOf(label, FirstDraws))[column];
        Hull Whole(int label, int column) => (whole[label] ??= HullsOf(label, Bootstrap.Draws))[column];
        for (int pair = 0; pair < pairs.Count; pair++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (one, other) = pairs[pair];
            for (int column = 0; column < width; column++)
            {
                Disjoint[pair * columns + first + column] = Inner(one, column).IsApartFrom(Inner(other, column), -least)
                    && Whole(one, column).IsApartFrom(Whole(other, column), least);
            }
        }
    }

    /// <summary>Returns the largest mean magnitude.</summary>
    [MethodImpl(Hot)]
    private double Summarise(ComplexSingle[] values, int first, int width)
    {
        double size = 0;
        for (int label = 0; label < rowsByLabel.Length; label++)
        {
            int[] rows = rowsByLabel[label];
            for (int column = 0; column < width; column++)
            {
                double total = 0;
                Complex directions = 0;
                foreach (int row in rows)
                {
                    var value = values[row * Bootstrap.Width + column].ToComplex();
                    double magnitude = Math.Sqrt(Verification.RowChecker.Square(value));
                    total += magnitude;
                    directions += magnitude > 0 ? value / magnitude : 0;
                }

                int cell = label * fingerprints.Columns + first + column;
                Magnitudes[cell] = total / rows.Length;
                Consistencies[cell] = Math.Min(1, directions.Magnitude / rows.Length);
                size = Math.Max(size, Magnitudes[cell]);
            }
        }

        return size;
    }
}
