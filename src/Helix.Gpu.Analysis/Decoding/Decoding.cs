using Helix.Gpu.Messages;

namespace Helix.Gpu.Analysis;

/// <summary>How a trial's label is predicted.</summary>
public enum DecodeMethod
{
    /// <summary>A linear SVM on the standardised real and imaginary parts of some helices.</summary>
    Svm,

    /// <summary>The nearest training centroid in the embedding.</summary>
    Centroid,

    /// <summary>Kernel ridge regression on the neuron sums at many harmonics. It needs the spikes, so it runs through Helix.Gpu.Workflows.</summary>
    Multiscale,
}

/// <summary>The classifier and its cross-validation.</summary>
public sealed record DecodeOptions : AnalysisOptions
{
    /// <summary>The SVM unless set.</summary>
    public DecodeMethod Method { get; init; }

    /// <summary>The SVM takes this many helices, those that best separate the labels in each training fold. Null takes all.</summary>
    public int? Top { get; init; } = 10;

    /// <summary>Every label needs at least this many trials.</summary>
    public int Folds { get; init; } = 10;

    /// <summary>Times to repeat everything with shuffled labels, for a p-value.</summary>
    public int Permutations { get; init; }

    /// <summary>Of the embedding, for <see cref="DecodeMethod.Centroid"/>.</summary>
    public int Dimensions { get; init; } = 3;
}

/// <summary>How well fingerprints predict labels, by stratified cross-validation.</summary>
public sealed class Decoding
{
    private readonly Labels labels;

    internal Decoding(Labels labels, int[] predicted, double? p)
    {
        this.labels = labels;
        int[][] confusion = [.. labels.Names.Select(_ => new int[labels.Count])];
        foreach (var (truth, guess) in labels.Of.Zip(predicted))
        {
            confusion[truth][guess]++;
        }

        Confusion = confusion;
        Predicted = predicted;
        P = p;
        Accuracy = (double)Correct(labels.Of, predicted) / predicted.Length;
        BalancedAccuracy = confusion.Select((row, label) => (double)row[label] / row.Sum()).Average();
        Chance = (double)confusion.Max(row => row.Sum()) / predicted.Length;
    }

    /// <summary>The share of held-out trials that were predicted correctly.</summary>
    public double Accuracy { get; }

    /// <summary>The mean of that share over the labels. By chance it is one over their number.</summary>
    public double BalancedAccuracy { get; }

    /// <summary>The accuracy of always guessing the commonest label.</summary>
    public double Chance { get; }

    /// <summary>Trials by true label, then by predicted label, in the order of <see cref="Labels.Names"/>.</summary>
    public IReadOnlyList<IReadOnlyList<int>> Confusion { get; }

    /// <summary>Each trial's predicted label, as an index into <see cref="Labels.Names"/>.</summary>
    public IReadOnlyList<int> Predicted { get; }

    /// <summary>How often shuffled labels did as well; null without permutations.</summary>
    public double? P { get; }

    /// <summary>What the folds were made by; null stands for the default design of the labels.</summary>
    internal LabelDesign? Design { get; init; }

    /// <summary>The folds that were used, which are fewer than asked for where there are few blocks; null if not known.</summary>
    internal int? FoldCount { get; init; }

    /// <summary>A cheap and conservative p that so many predictions are right by chance. It is worked out each time it is read.</summary>
    internal double PredictionP => PredictionTest.P([.. Predicted], Design ?? new(labels, new()));

    /// <summary>Cross-validates a classifier. Decode the fingerprints of harmonic 0 too: counts alone often do better.</summary>
    /// <param name="fingerprints">The trials.</param>
    /// <param name="labels">One for each.</param>
    /// <param name="options">Null for an SVM on the best ten helices, in ten folds.</param>
    /// <exception cref="HelixInputException">
    /// A label has fewer trials than there are folds, the fingerprints are all the same, or the method needs spikes.
    /// </exception>
    public static Decoding Of(FingerprintSet fingerprints, Labels labels, DecodeOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(fingerprints);
        ArgumentNullException.ThrowIfNull(labels);
        options ??= new();
        if (options.Method == DecodeMethod.Multiscale)
        {
            throw new HelixInputException(
                "The multiscale method needs the spikes, and fingerprints hold only one harmonic. "
                + "Decode the recording's trials, or choose the svm or centroid method.");
        }

        labels.CheckCount(fingerprints.Count);
        CheckFolds(labels, options.Folds);
        int rounds = 1 + AnalysisOptions.InRange(options.Permutations, 0, 1_000_000, "The number of permutations");
        AnalysisOptions.InRange(options.Top ?? 1, 1, int.MaxValue, "The number of top helices");
        fingerprints.CheckDiffer();
        Points? points = options.Method == DecodeMethod.Centroid ? Embed(fingerprints, options) : null;
        var distinct = points is null ? ConjugateHelices.Drop(fingerprints) : fingerprints;

        var design = new LabelDesign(labels, options);
        int[] observed = [];
        int asGood = 0, foldCount = 0;
        for (int round = 0; round < rounds; round++)
        {
            var folds = new Folds(labels, design, options.Folds, options.Seed, round);
            foldCount = folds.Count;
            var step = options with { OnProgress = share => options.OnProgress?.Invoke((round + share) / rounds) };
            int[] predicted = points is { } embedded ? NearestCentroids(embedded, folds, step) : SvmDecoder.Predict(distinct, folds, step);
            observed = round == 0 ? predicted : observed;
            asGood += Correct(folds.LabelOf, predicted) >= Correct(labels.Of, observed) ? 1 : 0;
            options.Cancellation.ThrowIfCancellationRequested();
        }

        return new(labels, observed, rounds > 1 ? (double)asGood / rounds : null) { Design = design, FoldCount = foldCount };
    }

    internal static void CheckFolds(Labels labels, int folds)
    {
        AnalysisOptions.InRange(folds, 2, 10_000, "The number of folds");
        var (label, trials) = labels.Rarest();
        if (trials < folds)
        {
            string remedy = trials > 1 ? $"Use {OptionName.Folds.SetTo(trials)}, or leave" : "Leave";
            throw new HelixInputException(
                $"Label '{labels.Names[label]}' has {trials} trials, fewer than the {folds} folds. "
                + $"{remedy} it out with {OptionName.TrialsWhere}.");
        }
    }

    private static Points Embed(FingerprintSet fingerprints, DecodeOptions options)
    {
        var embedding = new CompareOptions
        {
            Compute = options.Compute,
            Cancellation = options.Cancellation,
            OnProgress = options.OnProgress,
            Dimensions = options.Dimensions,
            Clusters = 1,
        };
        return Comparison.Of(fingerprints, labels: null, embedding).Points;
    }

    private static int Correct(int[] truth, int[] predicted) => truth.Where((label, trial) => label == predicted[trial]).Count();

    private static int[] NearestCentroids(Points points, Folds folds, DecodeOptions options)
    {
        int[] TrainingLabels(int fold)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            return [.. folds.LabelOf.Select((label, trial) => folds.TrainsOn(fold, trial) ? label : -1)];
        }

        var centroids = Enumerable.Range(0, folds.Count).Select(fold => points.Centroids(TrainingLabels(fold), folds.Labels)).ToArray();
        return [.. folds.FoldOf.Select((fold, trial) => centroids[fold].Nearest(points[trial]).Index)];
    }
}
