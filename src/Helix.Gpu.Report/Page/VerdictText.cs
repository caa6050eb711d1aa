using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;
using Helix.Gpu.Report.Sequences;

namespace Helix.Gpu.Report.Page;

/// <summary>Each question, and its answer in plain sentences with the effect's size and p.</summary>
internal static class VerdictText
{
    public static string WordFor(Answer answer) => answer switch
    {
        Answer.Yes => "yes",
        Answer.NotFound => "not found",
        _ => "cannot tell",
    };

    public static string Asked(string key) => key switch
    {
        Question.Labels => "Do the spikes tell the labels apart?",
        Question.Timing => "Does their timing, beyond spike counts?",
        Question.Helices => "Does a single helix carry that?",
        Question.Coordination => "Do neurons vary together from trial to trial, beyond their locking to the stimulus?",
        Question.Sequences => "Do neurons fire in a repeated order?",
        _ => "Did misclustered trials move like their cluster?",
    };

    /// <summary>The figures that show the evidence for a question.</summary>
    public static string[] FiguresOf(string key) => key switch
    {
        Question.Labels => ["accuracy"],
        Question.Timing => ["time-scales"],
        Question.Helices => ["helix-timing"],
        Question.Coordination => ["coordination"],
        Question.Sequences => [SequenceRaster.Name, SequenceFingerprint.Name],
        _ => ["paths"],
    };

    public static string Answered(Findings findings, string key)
    {
        var verdict = findings.Verdicts[key];
        if (verdict.Answer == Answer.CannotTell)
        {
            string unguarded = verdict.P is { } p ? $" The test gives {Numbers.P(p)}, which is no finding either way." : "";
            return $"Cannot tell: {verdict.Doubt}.{unguarded}";
        }

        bool found = verdict.Answer == Answer.Yes;
        int asked = findings.Verdicts.Values.Count(each => each.CorrectedP is not null);
        string correctedP = verdict.CorrectedP < 0.001 ? "below 0.001" : $"{verdict.CorrectedP:G2}";
        string corrected = asked > 1 ? $"; {correctedP} after correcting for {asked} questions" : "";
        string effect = key switch
        {
            Question.Labels => Labels(findings.Evidence.Multiscale!),
            Question.Timing => Timing(findings.Evidence, found, findings.Alpha),
            Question.Helices => Helices(findings, found),
            Question.Coordination => Coordination(findings, found),
            Question.Sequences => SequenceText.Effect(findings.Evidence.Sequences!, found),
            _ => Paths(findings.PathComparison!),
        };
        return $"{(found ? "Yes" : "Not found")} ({Numbers.P(verdict.P!.Value)}{corrected}). {effect}";
    }

    private static string Labels(MultiscaleFindings tests)
    {
        if (tests is not { Decoding: { } decoding, Interval: var (low, high) })
        {
            return "There are too few trials to measure how well a decoder does.";
        }

        return $"A decoder on all time scales predicts the label of {Numbers.Accuracy(decoding)} of held-out trials, "
            + $"with a 95 % interval of {100 * low:0} to {high:0 %}. Chance is {Numbers.Chance(decoding)}.";
    }

    private static string Timing(Evidence evidence, bool found, double alpha)
    {
        var tests = evidence.Multiscale!;
        HarmonicEvidence[] timed = [.. tests.Evidence.Where(each => each.Harmonic > 0)];
        var strongest = timed.MaxBy(each => each.Separation);
        double errors = Evidence.InStandardErrors(strongest.Separation);
        string peak = $"{evidence.TimeScale(strongest.Harmonic)} (harmonic {strongest.Harmonic}), {errors:0.0} standard errors above chance";
        string decoded = tests is { Decoding: { } all, Counts: { } counts }
            ? $" The decoder gets {all.Accuracy:0.0 %} with timing and {counts.Accuracy:0.0 %} from spike counts alone."
            : "";
        if (!found)
        {
            return $"With spike counts taken out, the labels come nearest to differing at {peak}. Noise can do that at one of the scales.{decoded}";
        }

        int[] differing = [.. timed.Where(each => each.P <= alpha).Select(each => each.Harmonic)];
        string scales = differing.Length > 1
            ? $"at harmonics {Numbers.Ranges(differing)}, from {evidence.TimeScale(differing[0])} down to {evidence.TimeScale(differing[^1])}. They differ most at"
            : "at";
        return $"With spike counts taken out, the labels still differ in how spikes are spread over the window, {scales} {peak}.{decoded}";
    }

    private static string Helices(Findings findings, bool found)
    {
        var contrast = findings.Evidence.Contrast!;
        if (contrast.StrongestTiming is not { } strongest)
        {
            return "With spike counts taken out, no helix varies at all.";
        }

        var names = findings.Evidence.Labels!.Names;
        var (first, second) = contrast.Pairs[strongest.Pair];
        string gap = $"the labels {names[first]} and {names[second]} are {strongest.Distance:0.0#} standard deviations apart";
        int helix = findings.Job.HelixAt(strongest.Column);
        if (!found)
        {
            return $"Helix {helix:N0} comes nearest: in its timing {gap}. Among this many helices, noise can do that.";
        }

        int columns = findings.Job.Columns;
        int differing = contrast.PTiming!.Index().Where(cell => cell.Item <= findings.Alpha).DistinctBy(cell => cell.Index % columns).Count();
        string spread = differing > 10 && differing > columns / 10 ? " With so many, each carries only some of the effect, and none is special." : "";
        return $"In the timing of helix {helix:N0}, {gap}. Of the {columns:N0} helices, {differing:N0} {(differing == 1 ? "differs" : "differ")} so.{spread}";
    }

    private static string Coordination(Findings findings, bool found)
    {
        var session = findings.Evidence.Session!;
        int column = Enumerable.Range(0, session.P.Length).MinBy(each => (session.P[each], -session.Power[each]));
        int helix = findings.Job.HelixAt(column);
        string name = helix == findings.Job.Neurons ? $"{helix:N0} (synchrony)" : $"{helix:N0}";
        string power = $"helix, {name}, has {session.Power[column]:0.00} times the power that independent neurons would give";
        return found
            ? $"Over {session.TrialsUsed:N0} trials, the strongest {power}. "
                + "Any shared input that varies between trials can do this, such as a stimulus that the label leaves out. It does not show that neurons interact."
            : $"Over {session.TrialsUsed:N0} trials, the strongest {power}. Among this many helices, noise can do that.";
    }

    private static string Paths(PathComparison paths) =>
        $"The paths of {Wording.Count(paths.Misclustered.Count, "misclustered trial")} are on average {paths.ToPredicted:G3} "
        + $"from those of the label that they cluster with, and {paths.ToTrue:G3} from their own label's.";
}
