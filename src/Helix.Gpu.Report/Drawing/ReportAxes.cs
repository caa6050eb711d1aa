using Helix.Gpu.Analysis;
using Helix.Gpu.Report.Drawing;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Report.Drawing;

/// <summary>Axes that run over helices, or over rows.</summary>
internal static class ReportAxes
{
    /// <summary>Column c lies at c + 1, which is its helix unless only some were computed.</summary>
    public static void Helices(this IAxis axis, Findings findings)
    {
        axis.Label.Text = "Helix k";
        if (findings.Job.Chosen is { } chosen)
        {
            axis.Ticks(EvenSample.Of([.. chosen.Index()], 14).Select(entry => (entry.Index + 1.0, $"{entry.Item}")));
        }
        else
        {
            axis.WholeTicks();
        }
    }

    /// <summary>Rows sorted by label run from 0 to their number, or downwards from it. Each label is named at its middle.</summary>
    public static void SortedRows(this Plot plot, IAxis axis, Findings findings)
    {
        bool isVertical = axis is IYAxis;
        double At(double place) => isVertical ? findings.Count - place : place;
        if (findings.Labels is not { } labels)
        {
            axis.Label.Text = findings.Times is null ? "Trial" : "Window";
            int step = (int)Math.Max(1, Math.Pow(10, Math.Floor(Math.Log10(findings.Count / 1.5))));
            step *= findings.Count / step > 7 ? 2 : 1;
            axis.Ticks(Enumerable.Range(0, (findings.Count + step - 1) / step).Select(at => (At(at * step + 0.5), $"{at * step:N0}")));
            return;
        }

        axis.Label.Text = $"{findings.Count:N0} {findings.RowNoun}s, by label";
        int[] sizes = [.. labels.Of.CountBy(label => label).OrderBy(entry => entry.Key).Select(entry => entry.Value)];
        axis.Ticks(EvenSample.Of([.. sizes.Select((size, label) => (At(sizes[..label].Sum() + size / 2.0), labels.NameOf(label)))], Style.MostNamed));
        axis.SlantIfCrowded(labels);
        for (int label = 1; label < labels.Count && labels.Count <= Style.MostNamed; label++)
        {
            double edge = At(sizes[..label].Sum());
            _ = isVertical ? plot.Add.HorizontalLine(edge, 1, Colors.White) : (IPlottable)plot.Add.VerticalLine(edge, 1, Colors.White);
        }
    }

    public static void SlantIfCrowded(this IAxis axis, Labels labels)
    {
        int longest = Enumerable.Range(0, labels.Count).Max(label => labels.NameOf(label).Length);
        if (axis is IXAxis && (longest + 1) * Math.Min(labels.Count, Style.MostNamed) > 56)
        {
            axis.TickLabelStyle.Rotation = -45;
            axis.TickLabelStyle.Alignment = Alignment.MiddleRight;
            axis.MinimumSize = 45 + 5 * longest;
        }
    }
}
