using Helix.Gpu.Report.Drawing;

namespace Helix.Gpu.Report.Figures;

/// <summary>All fingerprints at once, as heat maps.</summary>
internal static class MapFigures
{
    private const int MostTimes = 400, MostLines = 4;

    public static IEnumerable<Figure> ByTrial(Findings findings)
    {
        var cells = Pooling.Grid(findings.Fingerprints, findings.Sorted());
        string pooled = cells.Length < (long)findings.Count * findings.Job.Columns
            ? $" Each cell shows the strongest of about {(double)findings.Count * findings.Job.Columns / cells.Length:#,0.#} neighbouring values."
            : "";
        string stripe = findings.Labels is null ? "" : " within one label";
        Plot magnitude = Style.Panel("", ""), phase = Style.Panel("", "");
        var area = new CoordinateRect(0.5, findings.Job.Columns + 0.5, 0, findings.Count);
        double[,] sizes = cells.Select(Pooling.Magnitude);
        magnitude.Map(sizes, area, Style.Amount, 0, Pooling.Ceiling(sizes), $"|μ| ({findings.Run.Event}s per neuron)");
        magnitude.DataBackground.Color = Style.Amount.GetColor(0);
        phase.Map(cells.Select(Pooling.Phase), area, Style.Phase, -Math.PI, Math.PI, "Phase of μ (rad)").PhaseTicks();
        FadeWeak(phase, sizes);
        foreach (var plot in (Plot[])[magnitude, phase])
        {
            plot.Axes.Bottom.Helices(findings);
            plot.SortedRows(plot.Axes.Left, findings);
        }

        string magnitudeCaption = $"Each row is a {findings.RowNoun}'s fingerprint. A bright vertical stripe is a helix that recurs{stripe}. "
            + $"Values above the scale take its top colour.{pooled}";
        yield return new("magnitude-map", "Magnitude of every helix", magnitudeCaption, magnitude) { Height = 460 };

        string phaseCaption = "The same cells by phase; weak ones fade to grey. A vertical stripe of one colour is a helix that comes "
            + $"at the same time in each {findings.RowNoun}{stripe}; speckle is noise.{pooled}";
        yield return new("phase-map", "Phase of every helix", phaseCaption, phase) { Height = 460 };
    }

    /// <summary>For sliding windows.</summary>
    public static Figure ByTime(Findings findings)
    {
        var groups = Enumerable.Range(0, findings.Count).GroupBy(row => findings.Times![row]).OrderBy(group => group.Key).ToArray();
        double step = groups.Zip(groups.Skip(1), (a, b) => b.Key - a.Key).DefaultIfEmpty(1).Min();
        double from = groups[0].Key - step / 2, to = groups[^1].Key + step / 2;
        int columns = findings.Job.Columns;
        int bins = (int)Math.Min(Math.Round((to - from) / step), MostTimes);
        int BinOf(double time) => Math.Min(bins - 1, (int)((time - from) / (to - from) * bins));
        double[,] cells = new double[Math.Min(columns, Pooling.MostRows), bins].Select(_ => double.NaN);
        double[] means = new double[columns], peaks = new double[columns];
        var values = new ComplexSingle[columns];
        foreach (var group in groups)
        {
            Array.Clear(means);
            foreach (int row in group)
            {
                findings.Fingerprints.Read(row, 0, values);
                for (int column = 0; column < columns; column++)
                {
                    means[column] += values[column].Magnitude();
                }
            }

            for (int column = 0, rows = group.Count(), bin = BinOf(group.Key); column < columns; column++)
            {
                ref double cell = ref cells[cells.GetLength(0) - 1 - Pooling.CellOf(column, columns, cells.GetLength(0)), bin];
                double mean = means[column] / rows;
                cell = double.MaxNumber(cell, mean);
                peaks[column] = Math.Max(peaks[column], mean);
            }
        }

        string unit = $"{(findings.IsOneTrial ? "" : "Mean ")}|μ| ({findings.Run.Event}s per neuron)";
        Plot map = Style.Panel(findings.TimeAxis, ""), lines = Style.Panel(findings.TimeAxis, unit);
        map.Map(cells, new(from, to, 0.5, columns + 0.5), Style.Amount, 0, Pooling.Ceiling(cells), unit);
        map.Axes.Left.Helices(findings);
        foreach (var (rank, column) in Enumerable.Range(0, columns).OrderByDescending(column => peaks[column]).Take(MostLines).Index())
        {
            var points = groups.Select(group => new Coordinates(group.Key, group.Average(row => findings.Value(row, column).Magnitude())));
            var highest = points.GroupBy(point => BinOf(point.X)).Select(bin => bin.MaxBy(point => point.Y));
            var line = lines.Curve(highest, Style.ColourOf(rank), bins > 100 ? 1 : 1.5);
            line.MarkerShape = Style.ShapeOf(rank);
            line.MarkerSize = bins > 60 ? 0 : 6;
            lines.Key($"helix {findings.Job.HelixAt(column):N0}", Style.ColourOf(rank), Style.ShapeOf(rank));
        }

        lines.Axes.SetLimits(from - (to - from) / 200, to + (to - from) / 200, 0, 1.08 * Math.Max(peaks.Max(), 1e-9));
        Array.ForEach([map, lines], plot => plot.Layout.Fixed(new PixelPadding(85, 160, 48, 12)));

        bool isPooled = bins < groups.Length || columns > Pooling.MostRows;
        string caption = $"Above, every helix in each sliding window{(findings.IsOneTrial ? "" : ", averaged over the trials")}. "
            + "Below, the helices with the highest peaks. A pattern that repeats shows as repeated peaks of one helix. "
            + "More spikes raise all helices together."
            + (isPooled ? " Where several windows or helices share a cell, it shows the strongest." : "");
        return new("magnitude-over-time", "Helix magnitude against time", caption, map, lines) { Height = 620 };
    }

    /// <summary>The phase of a weak helix is noise, which at full colour would drown the rest.</summary>
    private static void FadeWeak(Plot plot, double[,] sizes)
    {
        double weak = Pooling.Sorted(sizes, _ => true)[sizes.Length / 2];
        double full = Math.Max(0.6 * Pooling.Ceiling(sizes), 1.5 * weak);
        plot.DataBackground.Color = Color.FromHex("#969696");
        var map = plot.GetPlottables<ScottPlot.Plottables.Heatmap>().Single();
        map.AlphaMap = sizes.Select(size => (byte)(255 * Math.Clamp((size - weak) / (full - weak), 0.15, 1)));
    }
}
