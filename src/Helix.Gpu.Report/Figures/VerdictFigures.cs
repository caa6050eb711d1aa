using Helix.Gpu.Analysis;
using Helix.Gpu.Report.Drawing;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Report.Figures;

/// <summary>One figure for each verdict: the evidence, beside what chance can give.</summary>
internal static class VerdictFigures
{
    private const int MostPoints = 1200;
    private const string Beyond = "beyond chance";
    private const string Limit = "limit of chance";

    public static IEnumerable<Figure> Of(Findings findings)
    {
        var evidence = findings.Evidence;
        if (evidence.Multiscale is { Decoding: not null } decoded)
        {
            yield return Accuracy(decoded);
        }

        if (evidence.Multiscale is { TimingP: not null } tests)
        {
            yield return TimeScales(findings, tests);
        }

        if (evidence.Contrast is { TimingEvidence: not null } contrast)
        {
            yield return HelixTiming(findings, contrast);
        }

        if (evidence.Session is { } session)
        {
            yield return Coordination(findings, session);
        }
    }

    private static Figure Accuracy(MultiscaleFindings tests)
    {
        var plot = Style.Panel("Accuracy on held-out trials (%)", "");
        var decoding = tests.Decoding!;
        List<(double At, string Text)> rows = [(2, "counts and timing")];
        AddInterval(plot, 2, decoding.Accuracy, tests.Interval!.Value, Style.ColourOf(0));
        if (tests is { Counts: { } counts, CountsInterval: { } interval })
        {
            rows.Add((1, "counts alone"));
            AddInterval(plot, 1, counts.Accuracy, interval, Style.ColourOf(4));
        }

        plot.Add.VerticalLine(100 * decoding.Chance, 1.5f, Colors.Black, LinePattern.Dashed);
        plot.Axes.Left.Ticks(rows);
        plot.Axes.SetLimits(-1, 102, 0.4, 2.6);
        string caption = "Each bar is Wilson's 95 % interval. The dashed line is chance: always guessing the commonest label. "
            + "Cross-validated accuracy scatters more than such an interval allows, so the verdict rests on permuting the labels instead.";
        return new("accuracy", "How well the label is decoded", caption, plot) { Width = 720, Height = 190 };
    }

    private static void AddInterval(Plot plot, double row, double accuracy, (double Low, double High) interval, Color colour)
    {
        plot.Curve([new(100 * interval.Low, row), new(100 * interval.High, row)], colour, 4);
        plot.Points([new(100 * accuracy, row)], colour, 13);
    }

    private static Figure TimeScales(Findings findings, MultiscaleFindings tests)
    {
        HarmonicEvidence[] timed = [.. tests.Evidence.Where(each => each.Harmonic > 0)];
        var plot = Style.Panel("Harmonic, and the time scale that it sees", "Separation (standard errors)");
        Coordinates[] points = [.. timed.Select((each, at) => new Coordinates(at, Evidence.InStandardErrors(each.Separation)))];
        plot.Add.HorizontalLine(0, 1, Style.Faint);
        Mark(plot, points, at => timed[at].P <= findings.Alpha, Evidence.InStandardErrors(tests.TimingThreshold));
        var named = EvenSample.Of([.. timed.Index()], 6);
        plot.Axes.Bottom.Ticks(named.Select(each => ((double)each.Index, $"{each.Item.Harmonic}: {findings.Evidence.TimeScale(each.Item.Harmonic)}")));
        plot.Axes.SetLimitsX(-0.8, timed.Length - 0.2);
        string caption = "Each point says how much more alike the trials of one label are than chance, in their timing at one time scale. "
            + $"{LimitMeans(findings, "time scale")} Steady firing that is added to a locked response changes timing too.";
        return new("time-scales", "Evidence at each time scale", caption, plot) { Height = 300 };
    }

    private static Figure HelixTiming(Findings findings, Contrast contrast)
    {
        double[] strength = contrast.TimingEvidence!;
        int columns = strength.Length;
        bool Differs(int column) => Enumerable.Range(0, contrast.Pairs.Count).Any(pair => contrast.PTiming![pair * columns + column] <= findings.Alpha);
        var plot = ByHelix(findings, "Evidence (−ln p of Hotelling's T²)", strength, Differs, contrast.TimingThreshold);
        string caption = "Each point is one helix's evidence that two labels differ in its timing, for the pair of labels in which that is strongest. "
            + $"{LimitMeans(findings, "helix and pair")}{Thinned(columns)}";
        return new("helix-timing", "Evidence helix by helix", caption, plot) { Height = 300 };
    }

    private static Figure Coordination(Findings findings, SessionFindings session)
    {
        var plot = ByHelix(findings, "Power over that of chance", session.Power, column => session.P[column] <= findings.Alpha, session.Threshold);
        string caption = "Each point is one helix's power in what varies from trial to trial, over its power when each neuron's neighbouring trials "
            + $"are shuffled. Independent neurons give 1. The last helix is synchrony. {LimitMeans(findings, "helix")}{Thinned(session.Power.Length)}";
        return new("coordination", "Shared variation helix by helix", caption, plot) { Height = 300 };
    }

    private static string LimitMeans(Findings findings, string what) =>
        $"By chance, any {what} at all passes the dashed line in {100 * findings.Alpha:G3} % of recordings.";

    private static string Thinned(int columns) => columns > MostPoints ? $" Of each {(double)columns / MostPoints:N0} neighbours the strongest is drawn." : "";

    private static Plot ByHelix(Findings findings, string axis, double[] values, Predicate<int> isBeyondChance, double limit)
    {
        var plot = Style.Panel("", axis);
        int[] columns = [.. Enumerable.Range(0, values.Length)
            .GroupBy(column => (long)column * MostPoints / values.Length)
            .Select(neighbours => neighbours.MaxBy(column => values[column]))];
        Mark(plot, Array.ConvertAll(columns, column => new Coordinates(column + 1, values[column])), at => isBeyondChance(columns[at]), limit);
        plot.Axes.SetLimitsX(0.5 - values.Length / 80.0, values.Length * 1.0125 + 0.5);
        plot.Axes.Bottom.Helices(findings);
        return plot;
    }

    private static void Mark(Plot plot, Coordinates[] points, Predicate<int> isBeyondChance, double limit)
    {
        var byOutcome = points.Index().Where(point => double.IsFinite(point.Item.Y)).ToLookup(point => isBeyondChance(point.Index), point => point.Item);
        plot.Points(byOutcome[false], Style.Plain, points.Length > 300 ? 3 : 6);
        plot.Points(byOutcome[true], Style.ColourOf(1), 8, Style.ShapeOf(1));
        plot.Key(Beyond, Style.ColourOf(1), Style.ShapeOf(1));
        plot.Key("others", Style.Plain);
        List<double> heights = [0, .. byOutcome.SelectMany(each => each).Select(point => point.Y)];
        if (double.IsFinite(limit))
        {
            plot.Add.HorizontalLine(limit, 1.5f, Colors.Black, LinePattern.Dashed);
            plot.Key(Limit, Colors.Black, MarkerShape.HorizontalBar);
            heights.Add(limit);
        }

        double margin = 0.08 * Math.Max(heights.Max() - heights.Min(), 1e-9);
        plot.Axes.SetLimitsY(heights.Min() - margin, heights.Max() + margin);
    }
}
