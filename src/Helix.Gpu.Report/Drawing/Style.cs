using Helix.Gpu.Analysis;
using Helix.Gpu.Report.Drawing;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace Helix.Gpu.Report.Drawing;

/// <summary>What all plots share. Colours are Okabe and Ito's, which colour-blind readers can tell apart; shapes repeat the distinction.</summary>
internal static class Style
{
    public const int MostNamed = 16;

    private static readonly Color[] Palette = FromHex("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#D9C922");
    private static readonly MarkerShape[] Shapes =
    [
        MarkerShape.FilledCircle, MarkerShape.FilledSquare, MarkerShape.FilledTriangleUp,
        MarkerShape.FilledDiamond, MarkerShape.FilledTriangleDown,
    ];

    public static Color Faint { get; } = Color.FromHex("#B4B4B4");

    public static Color Plain { get; } = Color.FromHex("#6E6E6E");

    public static IColormap Amount { get; } = new ScottPlot.Colormaps.Viridis();

    /// <summary>Light at 0, dark at ±π, blue before and orange after: cyclic, with no red against green.</summary>
    public static IColormap Phase { get; } =
        new ScottPlot.Colormaps.CustomInterpolated(FromHex("#24142E", "#3F6FB5", "#EDEAE4", "#C8702A", "#24142E"));

    public static Color ColourOf(int series) => Palette[series % Palette.Length];

    public static MarkerShape ShapeOf(int series) => Shapes[series % Shapes.Length];

    /// <summary>A user's text as a figure can show it. What is too long, or not in the font, becomes its number in the page's table.</summary>
    public static string NameOf(string text, int index) => text.Length <= 22 && Typeface.CanShow(text) ? text : $"#{index + 1}";

    public static string NameOf(this Labels labels, int label) => NameOf(labels.Names[label], label);

    public static Plot Panel(string x, string y, string title = "")
    {
        Typeface.Use();
        var plot = new Plot();
        plot.HideGrid();
        plot.XLabel(x, 14);
        plot.YLabel(y, 14);
        plot.Title(title, 14);
        plot.Axes.Top.FrameLineStyle.Width = plot.Axes.Right.FrameLineStyle.Width = 0;
        plot.Axes.Left.MinorTickStyle.Length = plot.Axes.Bottom.MinorTickStyle.Length = 0;
        plot.Axes.Left.TickLabelStyle.FontSize = plot.Axes.Bottom.TickLabelStyle.FontSize = 12;
        plot.Legend.OutlineWidth = 0;
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.FontSize = 12;
        plot.Legend.IsVisible = false;
        return plot;
    }

    public static Markers Points(this Plot plot, IEnumerable<Coordinates> points, Color colour, double size, MarkerShape shape = MarkerShape.FilledCircle)
    {
        var markers = new StampedMarkers([.. points]) { MarkerShape = shape, MarkerSize = (float)size, Color = colour };
        plot.Add.Plottable(markers);
        markers.MarkerLineWidth = shape.IsLineOnly() ? 1.2f : 0;
        return markers;
    }

    public static Scatter Curve(this Plot plot, IEnumerable<Coordinates> points, Color colour, double width)
    {
        var line = plot.Add.ScatterLine(points.ToArray(), colour);
        line.LineWidth = (float)width;
        return line;
    }

    /// <summary>Adds an entry to a legend beside the plot, where it hides no data.</summary>
    public static void Key(this Plot plot, string text, Color colour, MarkerShape shape = MarkerShape.FilledCircle)
    {
        if (plot.Legend.ManualItems.Count == 0 && !plot.Legend.IsVisible)
        {
            plot.ShowLegend(Edge.Right).Padding = new(4, 4);
        }

        plot.Legend.ManualItems.Add(new()
        {
            LabelText = text,
            MarkerShape = shape,
            MarkerColor = colour,
            MarkerSize = 9,
            MarkerLineWidth = shape.IsLineOnly() ? 1.2f : 0,
        });
    }

    public static void KeyLabels(this Plot plot, Labels labels, bool beside = true)
    {
        if (!beside)
        {
            plot.ShowLegend(Alignment.MiddleCenter);
        }

        for (int label = 0; label < Math.Min(labels.Count, MostNamed); label++)
        {
            plot.Key(labels.NameOf(label), ColourOf(label), ShapeOf(label));
        }
    }

    public static void Ticks(this IAxis axis, IEnumerable<(double At, string Text)> ticks) =>
        axis.TickGenerator = new NumericManual([.. ticks.Select(tick => Tick.Major(tick.At, tick.Text))]);

    public static void WholeTicks(this IAxis axis) => axis.TickGenerator = new NumericAutomatic { IntegerTicksOnly = true };

    public static void PhaseTicks(this IAxis axis) =>
        axis.Ticks([(-Math.PI, "−π"), (-Math.PI / 2, "−π/2"), (0, "0"), (Math.PI / 2, "π/2"), (Math.PI, "π")]);

    /// <summary>Cells fill the area, with the first row at its top. A margin keeps the outermost clear of the axes.</summary>
    public static IAxis Map(this Plot plot, double[,] cells, CoordinateRect area, IColormap colours, double least, double most, string unit)
    {
        var map = plot.Add.Heatmap(cells);
        map.Colormap = colours;
        map.Rectangle = area;
        map.ManualRange = new(least, Math.Max(most, least + 1e-12));
        double marginX = area.Width / 150, marginY = area.Height / 200;
        plot.Axes.SetLimits(area.Left - marginX, area.Right + marginX, area.Bottom - marginY, area.Top + marginY);

        var bar = plot.Add.ColorBar(map);
        bar.Label = unit;
        bar.LabelStyle.FontSize = 14;
        bar.Width = 14;
        bar.Axis.MinorTickStyle.Length = 0;
        return bar.Axis;
    }

    private static Color[] FromHex(params string[] codes) => Array.ConvertAll(codes, Color.FromHex);
}
