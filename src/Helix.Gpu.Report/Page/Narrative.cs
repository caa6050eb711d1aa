using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;
using Helix.Gpu.Report.Drawing;

namespace Helix.Gpu.Report.Page;

/// <summary>The findings in plain sentences.</summary>
internal static class Narrative
{
    public static IEnumerable<string> Summary(Findings findings) =>
        ((string?[])[Data(findings), Significance(findings), Contrast(findings), Decoding(findings), Clusters(findings), Paths(findings)]).OfType<string>();

    public static string Methods(Findings findings)
    {
        var (job, run) = (findings.Job, findings.Run);
        string?[] sentences =
        [
            $"We described the {run.Event}s of {job.Neurons:N0} neurons in each {findings.RowNoun} ({run.Windows}) with the multi-sample Discrete Helix Transform (Busch, Budzinski et al., arXiv 2412.03804), "
                + $"using {(job.Chosen is null ? "all" : $"{job.Columns:N0}")} helices at harmonic {job.Harmonic}, as implemented in Helix {run.Version}.",
            findings.Significance is not { } tests ? null
                : $"Each helix's magnitude was tested against a null in which {Meaning(tests.Options)}, "
                + (tests.Options.Analytic ? "with p-values from the tail of the corresponding planar random walk" : $"with {tests.Options.Surrogates:N0} surrogates")
                + $", and the false discovery rate was held at {tests.Counts.Alpha} within each {findings.RowNoun} (Benjamini-Hochberg).",
            findings.Comparison is not { } comparison ? null
                : $"Euclidean distances between fingerprints were projected onto the {comparison.Eigenvalues.Count} leading eigenvectors of the distance matrix, and clustered by k-means (k = {comparison.Clusters.Max() + 1}).",
            findings.Contrast is null ? null : $"A helix was taken to differ between two labels when the convex hulls of {Bootstrap.Draws:N0} bootstrap centroids of each were disjoint.",
            findings.Decoded is not { Options: var options } decoded ? null
                : $"Labels were decoded by linear support vector machines (C = 1, one against one) in stratified {options.Folds}-fold cross-validation, from the standardised real and imaginary parts of "
                + (options.Top < job.Columns ? $"the {options.Top} helices with the greatest ratio of between-label to within-label variance in each training fold." : "all these helices.")
                + (findings.Times is null ? "" : " All windows of a trial stayed in one fold.") + (decoded.Counts is null ? "" : " The same procedure at harmonic 0 gave the accuracy from counts alone."),
            findings.PathComparison is null ? null : "Paths were compared by discrete Fréchet distance, with a one-sided Wilcoxon signed-rank test.",
            $"The random seed was {findings.Seed}.",
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    private static string Meaning(SignificanceOptions options) => options.Null switch
    {
        NullModel.Shift => "each neuron's spikes are turned round the window by their own random angle",
        NullModel.Uniform => "as many spikes fall uniformly in time and over neurons",
        NullModel.Relabel => "the neurons are in random order",
        _ => $"each spike is redrawn within its bin of {options.JitterSeconds} s",
    };

    private static string Data(Findings findings) =>
        $"{Wording.Count(findings.Count, findings.RowNoun)} ({findings.Run.Windows}) of {Wording.Count(findings.Job.Neurons, "neuron")} hold {Wording.Count(findings.Run.Events, findings.Run.Event)}."
        + (findings.Labels is { } labels ? $" They fall under {labels.Count} values of the label {findings.LabelColumn}." : "");

    private static string? Significance(Findings findings)
    {
        if (findings.Significance is not { Counts: var counts } tests)
        {
            return null;
        }

        string Share(SignificantCounts found) => $"{found.Fdr:N0} ({(double)found.Fdr / findings.Count:#,0.00} a {findings.RowNoun})";
        return $"Of {counts.Tested:N0} helices tested in all, {Share(tests.Uniform)} are significant under the paper's uniform null, at a false discovery rate of {counts.Alpha} within each {findings.RowNoun}. "
            + "That null also counts bursts and unequal rates."
            + (tests.Options.Null == NullModel.Uniform ? "" : $" Under the {tests.Null} null, in which {Meaning(tests.Options)}, {Share(counts)} are.");
    }

    private static string? Contrast(Findings findings)
    {
        if (findings.Contrast is not { } contrast)
        {
            return null;
        }

        int[][] byPair = [.. contrast.Pairs.Select((_, pair) => contrast.Differing(pair, findings.Fingerprints))];
        int[] helices = [.. byPair.SelectMany(each => each).CountBy(helix => helix).OrderByDescending(entry => entry.Value).ThenBy(entry => entry.Key).Select(entry => entry.Key)];
        return helices.Length == 0 ? "No helix differs between any two labels."
            : $"{helices.Length:N0} of the {findings.Job.Columns:N0} helices differ between at least two labels: {Wording.List(helices, 10)}"
            + $"{(byPair.Length > 1 && helices.Length > 10 ? " (those that separate most pairs come first)" : "")}. The most selective {(findings.Selective.Length > 1 ? "are" : "is")} {Wording.List(findings.Selective.Select(findings.Job.HelixAt))}."
            + (byPair.Length * (long)findings.Job.Columns > 10_000 ? " This test is not corrected for the number of helices and pairs, so among this many some differ by chance." : "");
    }

    private static string? Decoding(Findings findings) => findings.Decoded is not { Timing: var timing, Counts: var counts, Options.Top: var top } ? null
        : $"{(top < findings.Job.Columns ? $"The best {top} helices" : "The fingerprints")} predict the label of {timing.Accuracy:0.0 %} of held-out {findings.RowNoun}s, where chance is {timing.Chance:0.0 %}{(timing.P is { } p ? $" (permutation p = {p:G2})" : "")}."
        + (counts is null ? "" : $" Spike counts alone, decoded in the same way, predict {counts.Accuracy:0.0 %}.")
        + (findings.ByTime.Count > 1 && findings.ByTime.MaxBy(entry => entry.Result.Timing.Accuracy) is var best ? $" The best single window, around {best.Time:G4} s, gives {best.Result.Timing.Accuracy:0.0 %}." : "");

    private static string? Clusters(Findings findings) => findings.Comparison is not { } comparison ? null
        : findings.Labels is not { } labels ? $"K-means splits the {findings.RowNoun}s into clusters of {Wording.List(comparison.Clusters.CountBy(cluster => cluster).Select(entry => entry.Value))}."
        : $"Clustered without their labels, {comparison.CountMisclustered(labels):N0} of the {findings.Count:N0} {findings.RowNoun}s land in another label's cluster."
        + (comparison.DistanceRatio is { } ratio ? $" In the embedding, labels are {ratio:G3} times as far from each other as {findings.RowNoun}s are from their label's centre." : "");

    private static string? Paths(Findings findings) => findings.PathComparison is not { Misclustered.Count: > 0 } paths ? null
        : $"The paths of {paths.Misclustered.Count:N0} misclustered {findings.RowNoun}s are on average {paths.ToPredicted:G3} from those of the label they cluster with, and {paths.ToTrue:G3} from their own label's (p = {paths.P:G2} that the first is smaller).";
}
