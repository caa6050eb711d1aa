using Helix.Gpu.Analysis;
using Helix.Gpu.Report.Drawing;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Report.Figures;

/// <summary>How trials lie among each other, in their fingerprints and in their paths.</summary>
internal static class ComparisonFigures
{
    private const int MostCells = 400, MostPoints = 4000, MostPaths = 150, MostPathPoints = 120;

    public static Figure Distances(Findings findings, Comparison comparison)
    {
        int[] rows = findings.Sorted();
        int side = Math.Min(rows.Length, MostCells);
        int[] cellOf = new int[rows.Length];
        foreach (var (place, row) in rows.Index())
        {
            cellOf[row] = Pooling.CellOf(place, rows.Length, side);
        }

        var sums = new (double Total, int Count)[side, side];
        for (int first = 0; first < rows.Length; first++)
        {
            for (int second = 0; second < rows.Length; second++)
            {
                ref var sum = ref sums[cellOf[first], cellOf[second]];
                sum = first == second ? sum : (sum.Total + comparison.Distance(first, second), sum.Count + 1);
            }
        }

        double[,] cells = sums.Select(sum => sum.Total / sum.Count);
        double[] sorted = Pooling.Sorted(cells, double.IsFinite);
        var plot = Style.Panel("", "");
        int clipped = sorted.Length / 200;
        string unit = $"Distance ({findings.Run.Event}s per neuron)";
        plot.Map(cells, new(0, rows.Length, 0, rows.Length), Style.Amount, sorted[clipped], sorted[^(1 + clipped)], unit);
        plot.SortedRows(plot.Axes.Left, findings);
        plot.SortedRows(plot.Axes.Bottom, findings);

        string reading = findings.Labels is null
            ? "Dark patches off the diagonal are patterns that recur"
            : "Dark squares on the diagonal mean that a label's fingerprints resemble each other";
        string caption = $"Dark is alike. {reading}. A bright line is a {findings.RowNoun} unlike all others, often one with many spikes. "
            + $"The scale spans the middle 99 % of the values, and each {findings.RowNoun}'s zero distance to itself is left out."
            + (side < rows.Length ? " Each cell is a mean over neighbouring pairs." : "");
        return new("distances", "Distances between fingerprints", caption, plot) { Width = 680, Height = 570 };
    }

    public static Figure Embedding(Findings findings, Comparison comparison)
    {
        var labels = findings.Labels;
        int[] groupOf = labels?.Of ?? [.. comparison.Clusters];
        int[] shown = EvenSample.Of([.. Enumerable.Range(0, findings.Count)], MostPoints);
        int[] predicted = labels is null ? groupOf : comparison.PredictedLabels(labels);
        double size = Math.Clamp(90 / Math.Sqrt(shown.Length), 2.5, 8);
        (int X, int Y)[] views = comparison.Eigenvalues.Count switch { 1 => [(0, 0)], 2 => [(0, 1)], _ => [(0, 1), (1, 2)] };
        var panels = Array.ConvertAll(views, view =>
        {
            var plot = Style.Panel($"Dimension {view.X + 1} (arbitrary units)", $"Dimension {view.Y + 1} (arbitrary units)");
            Coordinates At(int row) => new(comparison.Points[row][view.X], comparison.Points[row][view.Y]);
            var misclustered = shown.Where(row => predicted[row] != groupOf[row]);
            plot.Points(misclustered.Select(At), Colors.Black.WithAlpha(shown.Length > 200 ? 0.4 : 1), 2 * size, MarkerShape.OpenCircle);
            foreach (var group in shown.GroupBy(row => groupOf[row]))
            {
                plot.Points(group.Select(At), Style.ColourOf(group.Key), size, Style.ShapeOf(group.Key));
            }

            return plot;
        });
        if (labels is not null)
        {
            panels[^1].KeyLabels(labels);
            panels[^1].Key("misclustered", Colors.Black, MarkerShape.OpenCircle);
        }
        else
        {
            for (int cluster = 0; cluster <= Math.Min(groupOf.Max(), Style.MostNamed - 1); cluster++)
            {
                panels[^1].Key($"cluster {cluster}", Style.ColourOf(cluster), Style.ShapeOf(cluster));
            }
        }

        string reading = labels is null
            ? "Colours are k-means clusters, which exist whether or not the data fall into groups."
            : $"A ringed {findings.RowNoun} lies in the k-means cluster of another label.";
        string caption = $"Each point is a {findings.RowNoun}, placed by its distances to all others. "
            + $"Dimension 1 mostly measures how far it is from the rest. {reading}"
            + (shown.Length < findings.Count ? $" {shown.Length:N0} are drawn." : "");
        return new("embedding", "The embedding", caption, panels) { Columns = panels.Length, KeyWidth = 130 };
    }

    public static Figure Paths(Labels labels, PathPoint[][] paths, PathComparison result)
    {
        var plot = Style.Panel("x (units of the paths)", "y (units of the paths)");
        int[] strays = [.. result.Misclustered.Select(trial => trial.Trial)];
        int[] others = [.. Enumerable.Range(0, paths.Length).Except(strays)];
        Coordinates[] Route(int row) => [.. EvenSample.Of(paths[row], MostPathPoints).Select(point => new Coordinates(point.X, point.Y))];
        foreach (int row in EvenSample.Of(others, MostPaths))
        {
            plot.Curve(Route(row), Style.ColourOf(labels.Of[row]).WithAlpha(0.25), 1);
        }

        foreach (var stray in EvenSample.Of(result.Misclustered, MostPaths / 3))
        {
            plot.Curve(Route(stray.Trial), Style.ColourOf(labels.Of[stray.Trial]), 2);
            plot.Points([Route(stray.Trial)[^1]], Style.ColourOf(stray.PredictedLabel), 10, Style.ShapeOf(stray.PredictedLabel));
        }

        plot.KeyLabels(labels);
        plot.Axes.AutoScale();
        plot.Axes.SquareUnits();

        bool isSample = others.Length > MostPaths || strays.Length > MostPaths / 3;
        string caption = "Each line is a path, coloured by its true label. "
            + "Bold ones are misclustered, and end in the mark of the label whose cluster they lie in. "
            + "If spikes predict behaviour, bold paths lean towards the paths of that label."
            + (isSample ? " A sample is drawn." : "");
        return new("paths", "Paths of the misclustered trials", caption, plot) { Width = 720, Height = 520 };
    }
}
