using Helix.Gpu.Analysis;
using Helix.Gpu.Report.Drawing;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Report.Figures;

/// <summary>How well the labels can be predicted, and when.</summary>
internal static class DecodingFigures
{
    private const int MostLabelsWithCounts = 12;
    private const string Accuracy = "Accuracy on held-out trials (%)";
    private const string Reading = "The fingerprints carry spike counts as well as timing. Chance is always guessing the commonest label.";

    public static Figure Confusion(Findings findings, Labels labels, Decoded decoded)
    {
        var timing = Matrix(labels, decoded.Timing, "Fingerprints");
        Plot[] panels = decoded.Counts is null ? [timing] : [timing, Matrix(labels, decoded.Counts, "Spike counts alone")];
        string numbers = labels.Count <= MostLabelsWithCounts ? "; numbers are counts" : "";
        string caption = $"Each row is the held-out {findings.RowNoun}s of one label, split by the label that was predicted. "
            + $"A perfect decoder fills the diagonal. Colour is the share of the row{numbers}.";
        return new("confusion", "The SVM's confusion matrix", caption, panels) { Columns = panels.Length, Width = 460 * panels.Length, Height = 410 };
    }

    public static Figure ByEpoch(Findings findings)
    {
        var plot = Style.Panel("Epoch", Accuracy);
        foreach (var (at, (_, result)) in findings.ByEpoch.Index())
        {
            AddBar(plot, at - 0.18, result.Timing.Accuracy, Style.ColourOf(0));
            AddBar(plot, at + 0.18, result.Counts?.Accuracy ?? 0, Style.ColourOf(4));
            plot.Curve([new(at - 0.42, 100 * result.Timing.Chance), new(at + 0.42, 100 * result.Timing.Chance)], Colors.Black, 1.5);
        }

        plot.Axes.Bottom.Ticks(findings.ByEpoch.Select((epoch, at) => ((double)at, Style.NameOf(epoch.Name, at))));
        plot.Axes.SetLimits(-0.6, findings.ByEpoch.Count - 0.4, 0, 103);
        Key(plot, MarkerShape.FilledSquare);
        string caption = $"Each epoch is decoded by itself; the left bar is from its fingerprints. {Reading}";
        int width = Math.Min(920, 360 + 120 * findings.ByEpoch.Count);
        return new("accuracy-by-epoch", "Accuracy by epoch", caption, plot) { Width = width, Height = 360 };
    }

    public static Figure ByTime(Findings findings)
    {
        var plot = Style.Panel(findings.TimeAxis, Accuracy);
        plot.Curve(findings.ByTime.Select(entry => new Coordinates(entry.Time, 100 * entry.Result.Timing.Chance)), Colors.Black, 1.5);
        void AddCurve(Func<Decoded, Decoding?> decoding, Color colour, MarkerShape shape)
        {
            var points = findings.ByTime
                .Where(entry => decoding(entry.Result) is not null)
                .Select(entry => new Coordinates(entry.Time, 100 * decoding(entry.Result)!.Accuracy));
            var line = plot.Curve(points, colour, 2);
            line.MarkerShape = shape;
            line.MarkerSize = 7;
        }

        AddCurve(result => result.Counts, Style.ColourOf(4), Style.ShapeOf(1));
        AddCurve(result => result.Timing, Style.ColourOf(0), Style.ShapeOf(0));
        plot.Axes.AutoScaleX();
        plot.Axes.SetLimitsY(0, 103);
        Key(plot, MarkerShape.FilledCircle);
        string caption = $"Each position of the window is decoded by itself, which shows when in the trial the label can be read. {Reading}";
        return new("accuracy-by-time", "Accuracy by sliding window", caption, plot) { Height = 360 };
    }

    private static void AddBar(Plot plot, double position, double accuracy, Color colour) =>
        plot.Add.Bar(new Bar { Position = position, Size = 0.34, Value = 100 * accuracy, FillColor = colour, LineWidth = 0 });

    private static void Key(Plot plot, MarkerShape timing)
    {
        plot.Key("fingerprints", Style.ColourOf(0), timing);
        plot.Key("counts alone", Style.ColourOf(4), MarkerShape.FilledSquare);
        plot.Key("chance", Colors.Black, MarkerShape.HorizontalBar);
    }

    private static Plot Matrix(Labels labels, Decoding decoding, string title)
    {
        var plot = Style.Panel("Predicted label", "True label", $"{title}: {decoding.Accuracy:0 %} correct");
        int count = labels.Count;
        double[,] shares = new double[count, count];
        for (int at = 0; at < shares.Length; at++)
        {
            var (truth, guess) = Math.DivRem(at, count);
            shares[truth, guess] = 100.0 * decoding.Confusion[truth][guess] / decoding.Confusion[truth].Sum();
            if (count <= MostLabelsWithCounts)
            {
                var text = plot.Add.Text($"{decoding.Confusion[truth][guess]}", guess + 0.5, count - truth - 0.5);
                text.Alignment = Alignment.MiddleCenter;
                text.LabelFontSize = count > 8 ? 10 : 12;
                text.LabelFontColor = shares[truth, guess] > 55 ? Colors.Black : Colors.White;
            }
        }

        plot.Map(shares, new(0, count, 0, count), Style.Amount, 0, 100, "Share of the row (%)");
        plot.MoveToBack(plot.PlottableList[^1]);
        int[] named = EvenSample.Of([.. Enumerable.Range(0, count)], Style.MostNamed);
        plot.Axes.Bottom.Ticks(named.Select(label => (label + 0.5, labels.NameOf(label))));
        plot.Axes.Left.Ticks(named.Select(label => (count - label - 0.5, labels.NameOf(label))));
        plot.Axes.Bottom.SlantIfCrowded(labels);
        return plot;
    }
}
