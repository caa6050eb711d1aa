using Helix.Gpu.Analysis;

namespace Helix.Gpu.Report.Page;

/// <summary>What was done, as a paragraph to adapt for a paper.</summary>
internal static class MethodsText
{
    public static string Of(Findings findings)
    {
        string?[] sentences =
        [
            Transform(findings),
            Permutations(findings),
            Multiscale(findings.Evidence.Multiscale),
            Contrast(findings),
            Coordination(findings),
            findings.Evidence.Sequences is { } search ? SequenceText.Methods(search) : null,
            Paths(findings),
            findings.Verdicts.Count > 1 ? $"Holm's correction held the chance of any false verdict at {findings.Alpha}." : null,
            Significance(findings),
            Comparison(findings.Comparison),
            Svm(findings),
            $"The random seed was {findings.Seed}.",
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    private static string Transform(Findings findings)
    {
        var (job, run) = (findings.Job, findings.Run);
        string helices = job.Chosen is null ? "all" : $"{job.Columns:N0}";
        bool hasWindows = findings.WholeRecordingSeconds is null;
        string where = hasWindows ? $" in each {findings.RowNoun} ({run.Windows})" : "";
        string which = hasWindows ? $"using {helices} helices at harmonic {job.Harmonic}, " : "";
        return $"We described the {run.Event}s of {job.Neurons:N0} neurons{where} with the multi-sample "
            + $"Discrete Helix Transform (Busch, Budzinski et al., arXiv 2412.03804), {which}as implemented in Helix {run.Version}.";
    }

    private static string? Permutations(Findings findings) =>
        findings.Evidence.Permuted is { } how ? $"Tests of the label used {Resampling.Draws} permutations of {how}." : null;

    private static string? Multiscale(MultiscaleFindings? tests)
    {
        if (tests is null)
        {
            return null;
        }

        string harmonics = Numbers.Ranges(tests.Evidence.Select(each => each.Harmonic));
        string separation = $"At each of the harmonics {harmonics} we measured how much more alike the trials of one label were than chance, "
            + "on spike counts at harmonic 0 and on count-free phase sums above it, and corrected by the largest value of each permutation.";
        return tests.Decoding is null
            ? separation
            : $"{separation} Labels were decoded by kernel ridge regression on those harmonics, weighted within each of {tests.Folds} stratified folds, "
                + "followed by linear discriminant analysis.";
    }

    private static string? Contrast(Findings findings) => findings.Contrast is null
        ? null
        : "Each helix was compared between each pair of labels by Hotelling's T² for unequal covariances, on the fingerprints and on those of the "
            + "count-free sums, corrected by the strongest evidence over all helices and pairs in each permutation.";

    private static string? Coordination(Findings findings) => findings.Evidence.Session is null
        ? null
        : $"Coordination was tested on each helix's count-free power over the session, against {Resampling.Draws} draws that permuted each neuron's "
            + "trials within stretches of about three consecutive trials of one label, corrected by the strongest helix of each draw.";

    private static string? Paths(Findings findings) => findings.PathComparison is null
        ? null
        : "Paths were compared by discrete Fréchet distance, against clusters permuted within each label.";

    private static string? Significance(Findings findings)
    {
        if (findings.Significance is not { Options: var options })
        {
            return null;
        }

        string how = options.Analytic ? "p-values from the tail of the corresponding planar random walk" : $"{options.Surrogates:N0} surrogates";
        return $"In single {findings.RowNoun}s, each helix's magnitude was tested against a null in which {Narrative.Meaning(options)}, with {how}, "
            + $"and the false discovery rate was held at {findings.Alpha} over all helices and {findings.RowNoun}s (Benjamini-Hochberg).";
    }

    private static string? Comparison(Comparison? comparison) => comparison is null
        ? null
        : $"Euclidean distances between fingerprints were projected onto the {comparison.Eigenvalues.Count} leading eigenvectors of the distance matrix, "
            + $"and clustered by k-means (k = {comparison.Clusters.Max() + 1}).";

    private static string? Svm(Findings findings)
    {
        if (findings.Decoded is not { Options: var options } decoded)
        {
            return null;
        }

        string helices = options.Top < findings.Job.Columns
            ? $"the {options.Top} helices with the greatest ratio of between-label to within-label variance in each training fold"
            : "all these helices";
        string windows = findings.Times is null ? "" : " All windows of a trial stayed in one fold.";
        string counts = decoded.Counts is null ? "" : " The same procedure at harmonic 0 gave its accuracy from counts alone.";
        return $"Labels were also decoded by linear support vector machines (C = 1, one against one) in up to {options.Folds} stratified folds, "
            + $"from the standardised real and imaginary parts of {helices}.{windows}{counts}";
    }
}
