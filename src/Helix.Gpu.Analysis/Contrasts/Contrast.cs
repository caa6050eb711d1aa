using Helix.Gpu.Messages;

namespace Helix.Gpu.Analysis;

/// <summary>Which helices differ between labels, corrected over all pairs and helices by permuting the labels.</summary>
public sealed class Contrast
{
    private const int LeastObservations = 3;
    private const int Steps = 4;

    // A pair's entry in the result, in the datasets, and in a summary as JSON nodes and text.
    private const int SummaryBytesPerPair = 1200;

    private readonly bool[] differs;
    private readonly double[] meanEvidence;

    private Contrast(FingerprintSet fingerprints, FingerprintSet? timing, Labels labels, AnalysisOptions options)
    {
        AnalysisOptions Step(int step) => options with { OnProgress = share => options.OnProgress?.Invoke((step + share) / Steps) };
        IEnumerable<int> After(int label) => Enumerable.Range(label + 1, labels.Count - label - 1);
        Pairs = [.. Enumerable.Range(0, labels.Count).SelectMany(After, (first, second) => (first, second))];
        var hulls = new HullContrast(fingerprints, labels, Pairs, Step(0));
        HullsDisjoint = hulls.Disjoint;
        MeanMagnitude = hulls.Magnitudes;
        PhaseConsistency = hulls.Consistencies;

        var design = new LabelDesign(labels, options);
        string? rarityDoubt = RarityDoubt(design, labels, options);
        Blocked = design.IsBlocked;
        Doubt = design.Doubt ?? rarityDoubt;
        differs = new bool[hulls.Disjoint.Length];
        if (rarityDoubt is not null)
        {
            double[] ones = [.. Enumerable.Repeat(1.0, differs.Length)];
            PFwer = PMagnitude = ones;
            PTiming = timing is null ? null : ones;
            meanEvidence = new double[fingerprints.Columns];
            return;
        }

        var memberships = new Memberships(design, options);
        var values = new HelixValues(fingerprints, design.Observations, options);
        var means = HelixTest.Run<MeanEvidence>(values, memberships, Step(1));
        PFwer = means.P;
        meanEvidence = means.Evidence;
        for (int cell = 0; cell < differs.Length; cell++)
        {
            differs[cell] = means.P[cell] <= options.Alpha;
        }

        PMagnitude = HelixTest.Run<WelchEvidence>(values, memberships, Step(2)).P;
        if (timing is not null)
        {
            var timingValues = new HelixValues(timing, design.Observations, options);
            var test = HelixTest.Run<MeanEvidence>(timingValues, memberships, Step(3));
            PTiming = test.P;
            TimingEvidence = test.Evidence;
            TimingThreshold = test.Threshold(options.Alpha);
            StrongestTiming = StrongestOf(test, timing, labels, timingValues.Resolution);
        }

        options.OnProgress?.Invoke(1);
    }

    /// <summary>Each pair of labels, as indexes into <see cref="Labels.Names"/>.</summary>
    public IReadOnlyList<(int First, int Second)> Pairs { get; }

    /// <summary>Pairs × helices: whether <see cref="PFwer"/> is at most <see cref="AnalysisOptions.Alpha"/>.</summary>
    public ReadOnlyMemory<bool> Differs => differs;

    /// <summary>Pairs × helices: that the mean of μ_k is the same, corrected over all pairs and helices.</summary>
    public ReadOnlyMemory<double> PFwer { get; }

    /// <summary>The same for |μ_k| / ‖μ‖, which finds a helix whose phase wanders.</summary>
    public ReadOnlyMemory<double> PMagnitude { get; }

    /// <summary>Pairs × helices: the paper's test, that the hulls of 1,000 bootstrap centroids are disjoint. Noise can pass it.</summary>
    public ReadOnlyMemory<bool> HullsDisjoint { get; }

    /// <summary>Whether the labels come in blocks, so that drift could pass for a difference.</summary>
    public bool Blocked { get; }

    /// <summary>Labels × helices: the mean of |μ_k| over the label's trials.</summary>
    public ReadOnlyMemory<double> MeanMagnitude { get; }

    /// <summary>Labels × helices: the length of the mean of μ_k/|μ_k|, from 0 for scattered phases to 1 for equal ones.</summary>
    public ReadOnlyMemory<double> PhaseConsistency { get; }

    /// <summary>As <see cref="PFwer"/>, on the fingerprints of the count-free sums; null without them.</summary>
    internal double[]? PTiming { get; }

    /// <summary>Why the tests can give no verdict, as a clause; null if they can.</summary>
    internal string? Doubt { get; }

    /// <summary>Significant or not. Null if timing was not tested, as with too few observations.</summary>
    internal TimingFinding? StrongestTiming { get; }

    /// <summary>For each column, the largest −log p over the pairs, before correction. Null if timing was not tested.</summary>
    internal double[]? TimingEvidence { get; }

    /// <summary>The evidence needed for p ≤ α; infinite if none is enough.</summary>
    internal double TimingThreshold { get; } = double.PositiveInfinity;

    /// <summary>Tests each pair of labels on each helix, with 999 permutations.</summary>
    /// <param name="fingerprints">The trials, in the order in which they were recorded.</param>
    /// <param name="labels">One for each.</param>
    /// <param name="options">Null for seed 0 and a level of 0.05.</param>
    /// <exception cref="HelixInputException">A label has only one trial.</exception>
    public static Contrast Of(FingerprintSet fingerprints, Labels labels, AnalysisOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(fingerprints);
        ArgumentNullException.ThrowIfNull(labels);
        options ??= new();
        Check(fingerprints, labels, testsTiming: false, options);
        return new(fingerprints, null, labels, options);
    }

    /// <summary>Also tests the fingerprints of the count-free sums. <see cref="Check"/> comes first.</summary>
    internal static Contrast WithTiming(FingerprintSet fingerprints, FingerprintSet timing, Labels labels, AnalysisOptions options) =>
        new(fingerprints, timing, labels, options);

    /// <summary>Refuses what cannot be contrasted, or not within the budget. Returns the bytes that it takes.</summary>
    internal static double Check(FingerprintSet fingerprints, Labels labels, bool testsTiming, AnalysisOptions options)
    {
        if (options.Alpha is not (> 0 and <= 1))
        {
            throw new HelixInputException($"The level of the tests is {options.Alpha}, but must be above 0 and at most 1.");
        }

        labels.CheckCount(fingerprints.Count);
        fingerprints.CheckDiffer();
        int columns = fingerprints.Columns;
        double pairs = labels.Count * (labels.Count - 1.0) / 2;
        double bytes = Bytes(labels, columns, testsTiming, options.Resources.Threads);
        if (pairs * columns * sizeof(double) >= Array.MaxLength)
        {
            throw new HelixInputException(
                $"There are too many pairs of labels for this many helices. Choose some with {OptionName.Helices}.");
        }

        options.Resources.Require(bytes, Subject(labels, columns));
        return bytes;
    }

    internal static double Bytes(Labels labels, int columns, bool testsTiming, int threads)
    {
        int trials = labels.Groups.Length;
        int tests = testsTiming ? 3 : 2;
        double pairs = labels.Count * (labels.Count - 1.0) / 2;
        double results = (pairs * (4 + 8 * tests) + 44.0 * labels.Count + 8 * tests) * columns + pairs * SummaryBytesPerPair;
        double hulls = Bootstrap.Bytes(labels, threads) + threads * HullContrast.BytesPerThread(labels.Count, columns);
        double permuting = Memberships.Bytes(trials) + threads * HelixTest.BytesPerThread(trials, labels.Count, columns);
        return results + Math.Max(hulls, permuting);
    }

    internal static string Subject(Labels labels, int columns) => $"Contrasting {labels.Count} labels on {columns:N0} helices";

    internal int[] Differing(int pair, FingerprintSet fingerprints) =>
        [.. fingerprints.Helices.Where((_, column) => differs[pair * fingerprints.Columns + column])];

    /// <summary>The columns that differ in any pair, strongest evidence first.</summary>
    internal int[] DifferingColumns()
    {
        int columns = meanEvidence.Length;
        bool DiffersInAnyPair(int column) => Enumerable.Range(0, Pairs.Count).Any(pair => differs[pair * columns + column]);
        return [.. Enumerable.Range(0, columns).Where(DiffersInAnyPair).OrderByDescending(column => meanEvidence[column])];
    }

    private static string? RarityDoubt(LabelDesign design, Labels labels, AnalysisOptions options)
    {
        var (label, count) = design.LabelOf.CountBy(each => each).MinBy(entry => entry.Value);
        if (count >= LeastObservations)
        {
            return null;
        }

        string doubt = $"label '{labels.Names[label]}' has only {count} trials, and a test of helices needs {LeastObservations}";
        options.Warn($"Every p of the contrast is 1: {doubt}. Leave it out with {OptionName.TrialsWhere}.");
        return doubt;
    }

    private TimingFinding StrongestOf(HelixTest test, FingerprintSet timing, Labels labels, double resolution)
    {
        var (pair, column) = test.Strongest;
        var (first, second) = Pairs[pair];
        double distance = TimingFinding.DistanceBetween(timing, column, labels.RowsOf(first), labels.RowsOf(second), resolution);
        return new(column, pair, test.P[pair * timing.Columns + column], distance);
    }
}
