using Helix.Gpu.Messages;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Which helices differ between labels: those whose clouds of bootstrap centroids have disjoint convex hulls.</summary>
public sealed class Contrast
{
    private readonly bool[] differs;
    private readonly double[] magnitudes;
    private readonly double[] consistencies;

    private Contrast(Labels labels, int columns)
    {
        IEnumerable<int> After(int label) => Enumerable.Range(label + 1, labels.Count - label - 1);
        Pairs = [.. Enumerable.Range(0, labels.Count).SelectMany(After, (first, second) => (first, second))];
        differs = new bool[Pairs.Count * columns];
        magnitudes = new double[labels.Count * columns];
        consistencies = new double[labels.Count * columns];
    }

    /// <summary>Each pair of labels, as indexes into <see cref="Labels.Names"/>.</summary>
    public IReadOnlyList<(int First, int Second)> Pairs { get; }

    /// <summary>Pairs × helices.</summary>
    public ReadOnlyMemory<bool> Differs => differs;

    /// <summary>Labels × helices: the mean of |μ_k| over the label's trials.</summary>
    public ReadOnlyMemory<double> MeanMagnitude => magnitudes;

    /// <summary>Labels × helices: the length of the mean of μ_k/|μ_k|, from 0 for scattered phases to 1 for equal ones.</summary>
    public ReadOnlyMemory<double> PhaseConsistency => consistencies;

    /// <summary>Draws 1,000 bootstrap centroids for each label and helix.</summary>
    /// <param name="fingerprints">The trials.</param>
    /// <param name="labels">One for each.</param>
    /// <param name="options">Null for seed 0.</param>
    /// <exception cref="HelixInputException">A label has only one trial.</exception>
    public static Contrast Of(FingerprintSet fingerprints, Labels labels, AnalysisOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(fingerprints);
        ArgumentNullException.ThrowIfNull(labels);
        options ??= new();
        labels.CheckCount(fingerprints.Count);
        fingerprints.CheckDiffer();
        int columns = fingerprints.Columns;
        double cells = labels.Count * (labels.Count - 1.0) / 2 * columns;
        double bytes = cells + 16.0 * labels.Count * columns + Bootstrap.Bytes(labels, options.Resources.Threads);
        options.Resources.Require(bytes, $"Contrasting {labels.Count} labels on {columns:N0} helices");
        if (cells >= Array.MaxLength)
        {
            throw new HelixInputException(
                $"There are too many pairs of labels for this many helices. Choose some with {OptionName.Helices}.");
        }

        var contrast = new Contrast(labels, columns);
        var bootstrap = new Bootstrap(labels, options.Seed);
        if (bootstrap.FewestTrials < 20)
        {
            options.Warn(
                $"A label has only {bootstrap.FewestTrials} trials. "
                + "With fewer than about 20 the bootstrap clouds are too small, and helices differ by chance.");
        }

        int blocks = (columns + Bootstrap.Width - 1) / Bootstrap.Width;
        options.For(blocks, block => contrast.Fill(fingerprints, labels, bootstrap, block * Bootstrap.Width));
        return contrast;
    }

    internal int[] Differing(int pair, FingerprintSet fingerprints) =>
        [.. fingerprints.Helices.Where((_, column) => differs[pair * fingerprints.Columns + column])];

    [MethodImpl(Hot)]
    private void Fill(FingerprintSet fingerprints, Labels labels, Bootstrap bootstrap, int first)
    {
        int columns = fingerprints.Columns, width = Math.Min(Bootstrap.Width, columns - first);
        var values = Bootstrap.Read(fingerprints, first, width);
        var hulls = new Hull[labels.Count * width];
        double size = 0;
        for (int label = 0; label < labels.Count; label++)
        {
            int[] rows = labels.RowsOf(label);
            var centroids = bootstrap.Centroids(values, label);
            for (int column = 0; column < width; column++)
            {
                hulls[label * width + column] = new(centroids[column]);
                double total = 0;
                Complex directions = 0;
                foreach (int row in rows)
                {
                    var value = values[row * Bootstrap.Width + column].ToComplex();
                    double magnitude = Math.Sqrt(Verification.RowChecker.Square(value));
                    total += magnitude;
                    directions += magnitude > 0 ? value / magnitude : 0;
                }

                int cell = label * columns + first + column;
                magnitudes[cell] = total / rows.Length;
                consistencies[cell] = Math.Min(1, directions.Magnitude / rows.Length);
                size = Math.Max(size, magnitudes[cell]);
            }
        }

        // A gap no wider than single-precision rounding is no gap.
        double least = Math.Max(1e-5 * size, 1e-6);
        for (int pair = 0; pair < Pairs.Count; pair++)
        {
            var (one, other) = Pairs[pair];
            for (int column = 0; column < width; column++)
            {
                differs[pair * columns + first + column] = hulls[one * width + column].IsApartFrom(hulls[other * width + column], least);
            }
        }
    }
}
