using Helix.Gpu.Analysis;
using Helix.Gpu.Report.Drawing;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Report.Figures;

/// <summary>The helices that best separate the labels.</summary>
internal static class SelectiveFigures
{
    private const int MostLabels = 8, MostTrials = 30, SpikesEach = 3000;
    private const string NoneDiffers = "None of these differs by the corrected test. They were picked from all helices, so any pattern here may be chance.";

    public static Figure Spikes(Findings findings, Labels labels)
    {
        int[] shown = EvenSample.Of([.. Enumerable.Range(0, labels.Count)], MostLabels);
        int[] columns = findings.Shown[..Math.Min(findings.Shown.Length, shown.Length > 4 ? 2 : 3)];

        // The same number of trials and the same share of their spikes for every label, so that densities compare.
        int trials = Math.Min(MostTrials, shown.Min(label => labels.RowsOf(label).Length));
        TracedPattern Trace(int row) => new(findings, row, 10 * SpikesEach / trials);
        var patterns = Array.ConvertAll(shown, label => Array.ConvertAll(EvenSample.Of(labels.RowsOf(label), trials), Trace));
        double share = patterns.SelectMany(each => each).Min(pattern => pattern.Share);
        double seconds = patterns.SelectMany(each => each).Max(pattern => pattern.Seconds);
        var random = new SeededRandom(findings.Seed);
        int across = shown.Length <= 4 ? shown.Length : (shown.Length + 1) / 2;
        var panels = new List<Plot>();
        foreach (int column in columns)
        {
            foreach (var (at, label) in shown.Index())
            {
                string heading = $"Helix {findings.Job.HelixAt(column):N0}, label {labels.NameOf(label)}";
                var plot = Style.Panel("Time in the window (s)", at % across == 0 ? "Neuron position" : "", heading);
                var thinned = patterns[at].SelectMany(pattern => pattern.On(column).Where(_ => random.NextDouble() * pattern.Share < share));
                plot.Points(thinned, Style.ColourOf(label).WithAlpha(0.55), 2.6);
                plot.Axes.SetLimits(0, seconds, 0.5, findings.Job.Neurons + 0.5);
                plot.Axes.Left.WholeTicks();
                panels.Add(plot);
            }

            if (shown.Length % across != 0)
            {
                panels.Add(Blank());
            }
        }

        string caption =
            $"Each panel overlays the {findings.Run.Event}s that lie on one helix in {trials} {findings.RowNoun}s of one label. "
            + "Where the helix has the same phase each time they fall into stripes; where it is absent or drifts they fill the panel evenly. "
            + "A high helix has too many stripes to see. "
            + (findings.Selective.Length > 0 ? "These helices were chosen for differing most, on all trials." : NoneDiffers)
            + (share < 1 ? $" A random {100 * share:G2} % is drawn." : "")
            + (shown.Length < labels.Count ? $" {shown.Length} of the {labels.Count} labels are shown." : "");
        string title = findings.Selective.Length > 0 ? "The most selective helices, label by label" : "No helix is selective; these come nearest";
        return new("selective-spikes", title, caption, [.. panels])
        {
            Columns = across,
            Height = 230 * panels.Count / across,
        };
    }

    public static Figure Clouds(Findings findings, Labels labels)
    {
        var chosen = findings.Fingerprints.Only(Array.ConvertAll(findings.Shown, findings.Job.HelixAt));
        var bootstrap = new Bootstrap(labels, findings.Seed);
        var values = Bootstrap.Read(chosen, 0, chosen.Columns);
        var panels = chosen.Helices.Select(helix => Style.Panel("Real part of mean μ", "Imaginary part of mean μ", $"Helix {helix:N0}")).ToArray();
        for (int label = 0; label < Math.Min(labels.Count, Style.MostNamed); label++)
        {
            foreach (var (plot, cloud) in panels.Zip(bootstrap.Centroids(values, label)))
            {
                plot.Points(cloud.Select(point => new Coordinates(point.X, point.Y)), Style.ColourOf(label).WithAlpha(0.2), 2.5, Style.ShapeOf(label));
                var corners = new Hull(cloud).Corners;
                plot.Curve(corners.Append(corners[0]).Select(point => new Coordinates(point.X, point.Y)), Style.ColourOf(label), 1.5);
            }
        }

        foreach (var plot in panels)
        {
            plot.Points([new(0, 0)], Colors.Black, 12, MarkerShape.Cross);
            plot.Axes.AutoScale();
            plot.Axes.SquareUnits();
        }

        var key = Blank();
        key.KeyLabels(labels, beside: false);
        string caption = $"Each dot is a label's mean μ, in {findings.Run.Event}s per neuron, "
            + $"over one of {Bootstrap.Draws:N0} resamplings of its trials. "
            + "The cross is zero. The paper calls a helix different when the outlines do not overlap, but among many helices some part by chance. "
            + (findings.Selective.Length > 0 ? "These also differ by the corrected test." : NoneDiffers);
        int height = panels.Length > 1 ? 720 : 380;
        return new("centroid-clouds", "Their bootstrap centroids", caption, [.. panels, key]) { Columns = 2, Height = height, Width = 780 };
    }

    private static Plot Blank()
    {
        var plot = Style.Panel("", "");
        plot.Axes.Frameless();
        return plot;
    }
}
