using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Report.Page;

/// <summary>The data, and the detail behind the verdicts, in plain sentences.</summary>
internal static class Narrative
{
    private const int MostListedHelices = 10;

    /// <summary>What the command prints: the data and the verdicts.</summary>
    public static IEnumerable<string> Summary(Findings findings) =>
        findings.Verdicts.Keys.Select(key => $"{VerdictText.Asked(key)} {VerdictText.Answered(findings, key)}").Prepend(Data(findings));

    public static string Data(Findings findings)
    {
        if (findings.WholeRecordingSeconds is { } seconds)
        {
            string events = Wording.Count(findings.Run.Events, findings.Run.Event);
            string neurons = Wording.Count(findings.Job.Neurons, "neuron");
            return $"The recording has no trials. Its {seconds:#,0.#} s hold {events} of {neurons}.";
        }

        string rows = $"{Wording.Count(findings.Count, findings.RowNoun)} ({findings.Run.Windows})";
        string held = $"{rows} of {Wording.Count(findings.Job.Neurons, "neuron")} hold {Wording.Count(findings.Run.Events, findings.Run.Event)}.";
        return findings.Labels is { } labels ? $"{held} They fall under {labels.Count} values of the label {findings.LabelColumn}." : held;
    }

    public static IEnumerable<string> Detail(Findings findings)
    {
        if (findings.WholeRecordingSeconds is not null)
        {
            return [$"The other analyses need windows. Give trials with {OptionName.Table}, or use {OptionName.Sliding}."];
        }

        string?[] paragraphs = [Significance(findings), Contrast(findings), Decoding(findings), BestWindow(findings), Clusters(findings)];
        return paragraphs.OfType<string>();
    }

    public static string Meaning(SignificanceOptions options) => options.Null switch
    {
        NullModel.Shift => "each neuron's spikes are turned round the window by their own random angle",
        NullModel.Uniform => "as many spikes fall uniformly in time and over neurons",
        NullModel.Relabel => "the neurons are in random order",
        NullModel.Trials => "each neuron's timing is taken from a random trial of the same label",
        _ => $"each spike is redrawn within its bin of {options.JitterSeconds} s",
    };

    private static string? Significance(Findings findings)
    {
        if (findings.Significance is not { } tests)
        {
            return null;
        }

        string level = $"at a false discovery rate of {findings.Alpha} over all of them";
        string found = $"Of {tests.Counts.Tested:N0} helices in single {findings.RowNoun}s, {tests.Overall:N0} are significant {level}";
        string own = $"{found}, under the {tests.Null} null, in which {Meaning(tests.Options)}.";
        string caveat = tests.Options.Null switch
        {
            NullModel.Trials => "",
            NullModel.Uniform => " That null also counts bursts, unequal rates and any response to the stimulus.",
            _ => " That null also counts a response that is locked to the stimulus, so this is no evidence of coordination.",
        };
        return tests.Options.Null == NullModel.Uniform
            ? own + caveat
            : $"{own}{caveat} Under the paper's uniform null, which counts bursts and unequal rates too, {tests.OverallUniform:N0} are.";
    }

    private static string? Contrast(Findings findings)
    {
        if (findings.Contrast is not { } contrast)
        {
            return null;
        }

        string doubt = contrast.Doubt is null ? "" : $" This is no finding, because {contrast.Doubt}.";
        int[] differing = [.. contrast.DifferingColumns().Select(findings.Job.HelixAt)];
        if (differing.Length == 0)
        {
            return $"No helix's mean differs between any two labels, after correcting for all helices and pairs.{doubt}";
        }

        string listed = differing.Length > MostListedHelices
            ? $"{Wording.List(differing, MostListedHelices)} (the clearest come first)"
            : Wording.List(differing.Order());
        string selective = Wording.List(findings.Selective.Select(findings.Job.HelixAt));
        return $"After correcting for all helices and pairs, {differing.Length:N0} of the {findings.Job.Columns:N0} helices differ "
            + $"between at least two labels: {listed}. The most selective {(findings.Selective.Length > 1 ? "are" : "is")} {selective}. "
            + $"A difference of firing rates is enough for this.{doubt}";
    }

    private static string? Decoding(Findings findings)
    {
        if (findings.Decoded is not { } decoded)
        {
            return null;
        }

        string helices = decoded.Options.Top < findings.Job.Columns ? $"the best {decoded.Options.Top} helices" : "the fingerprints";
        string permuted = decoded.Timing.P is { } p ? $" (permutation p = {p:G2})" : "";
        string counts = decoded.Counts is null ? "" : $" Spike counts alone, decoded in the same way, give {Numbers.Accuracy(decoded.Counts)}.";
        return $"The paper's decoder, an SVM on {helices} of harmonic {findings.Job.Harmonic}, predicts the label of {Numbers.Accuracy(decoded.Timing)} "
            + $"of held-out {findings.RowNoun}s, where chance is {Numbers.Chance(decoded.Timing)}{permuted}.{counts}";
    }

    /// <summary>The best of many looks good by luck alone, so its p is multiplied by their number.</summary>
    private static string? BestWindow(Findings findings)
    {
        var windows = findings.ByTime.Select(window => (Name: $"the window around {window.Time:G4} s", window.Result.Timing));
        var epochs = findings.ByEpoch.Select(epoch => (Name: $"the epoch {epoch.Name}", epoch.Result.Timing));
        var searched = windows.Concat(epochs).ToArray();
        if (searched.Length < 2)
        {
            return null;
        }

        var (name, best) = searched.MaxBy(each => each.Timing.Accuracy);
        double corrected = findings.CorrectedForSearch(best);
        string verdict = corrected <= findings.Alpha ? "That is above chance" : "That is no more than chance can give";
        string doubt = findings.Evidence.Multiscale?.Doubt is { } reason ? $" It is no finding, because {reason}." : "";
        return $"Of {searched.Length} windows that were decoded by themselves, the best is {name}, with {Numbers.Accuracy(best)}. "
            + $"{verdict} ({Numbers.P(corrected)}, corrected for the search). As the best of several, its accuracy is an overestimate.{doubt}";
    }

    private static string? Clusters(Findings findings)
    {
        if (findings.Comparison is not { } comparison)
        {
            return null;
        }

        string rows = $"{findings.RowNoun}s";
        if (findings.Labels is not { } labels)
        {
            var sizes = comparison.Clusters.CountBy(cluster => cluster).Select(entry => entry.Value);
            return $"K-means splits the {rows} into clusters of {Wording.List(sizes)}. It would split noise too.";
        }

        string strays = $"Clustered without their labels, {comparison.CountMisclustered(labels):N0} of the {findings.Count:N0} {rows} land in another label's cluster.";
        if (comparison.DistanceRatio is not { } ratio)
        {
            return strays;
        }

        string tested = comparison.DistanceRatioP is { } p ? $" ({Numbers.P(p)}, not corrected for the other tests)" : "";
        return $"{strays} In the embedding, labels are {ratio:G3} times as far from each other as {rows} are from their label's centre{tested}.";
    }
}
