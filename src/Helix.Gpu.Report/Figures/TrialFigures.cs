using Helix.Gpu.Report.Drawing;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Report.Figures;

/// <summary>One trial: its spikes and its fingerprint.</summary>
internal sealed class TrialFigures
{
    private const int MostSpikes = 8000, MostPoints = 1200;

    private readonly Findings findings;
    private readonly ComplexSingle[] values;
    private readonly bool[] significant;
    private readonly int[] strongest;

    public TrialFigures(Findings findings)
    {
        this.findings = findings;
        values = findings.Row(findings.Example);
        significant = findings.Significance?.InExample ?? new bool[values.Length];
        bool any = significant.Contains(true);
        var candidates = Enumerable.Range(0, values.Length).Where(column => significant[column] || !any);
        strongest = [.. candidates.OrderByDescending(column => values[column].Magnitude()).Take(any ? 3 : 2)];
    }

    private string Which => findings.Times is { } times
        ? $"the window around {times[findings.Example]:G6} s{(findings.IsOneTrial ? "" : $" of trial {findings.SourceRows[findings.Example]}")}"
        : $"trial {findings.SourceRows[findings.Example]}";

    public Figure Raster()
    {
        var pattern = new TracedPattern(findings, findings.Example, MostSpikes);
        int neurons = findings.Job.Neurons;
        double size = Math.Clamp(150 / Math.Sqrt(pattern.All.Length + 1), 2.2, 5);
        Plot flat = Style.Panel("Time in the window (s)", "Neuron position"), round = Style.Panel("", "", "On the cylinder");
        flat.Title("Raster", 14);
        flat.Points(pattern.All, Style.Faint, size);
        DrawCylinder(round, pattern, pattern.All, Style.Faint, size, MarkerShape.FilledCircle);
        foreach (var (rank, column) in strongest.Index().Reverse())
        {
            flat.Points(pattern.On(column), Style.ColourOf(rank), size + 1, Style.ShapeOf(rank));
            DrawCylinder(round, pattern, [.. pattern.On(column)], Style.ColourOf(rank), size + 1, Style.ShapeOf(rank));
        }

        foreach (double height in (double[])[0.5, neurons + 0.5])
        {
            round.Curve(Enumerable.Range(0, 121).Select(step => OnCylinder(step / 120.0, height)), Style.Plain, 1);
        }

        Key(round);
        round.Key("others", Style.Faint);
        round.Axes.Left.IsVisible = round.Axes.Bottom.IsVisible = false;
        round.Axes.SetLimits(-1.15, 1.15, -0.12, 1.12);
        flat.Axes.SetLimits(0, pattern.Seconds, 0.5 - neurons / 100.0, neurons * 1.01 + 0.5);
        flat.Axes.Left.WholeTicks();
        return new("raster", $"The {findings.Run.Event}s of one {findings.RowNoun}", RasterCaption(pattern.Share), flat, round)
        {
            Columns = 2,
            Height = 440,
        };
    }

    public Figure Plane()
    {
        var plot = Style.Panel($"Real part of μ ({Unit})", $"Imaginary part of μ ({Unit})");
        double reach = 1.1 * Math.Max(values.Max(Pooling.Magnitude), 1e-9);
        plot.Add.HorizontalLine(0, 1, Style.Faint);
        plot.Add.VerticalLine(0, 1, Style.Faint);

        // The strongest of each cell alone would leave a hole in the middle.
        int[] sample = EvenSample.Of([.. Enumerable.Range(0, values.Length)], MostPoints);
        Mark(plot, [.. Shown().Union(sample)], column => new(values[column].Real, values[column].Imaginary));
        KeyAll(plot);
        plot.Axes.SetLimits(-reach, reach, -reach, reach);
        plot.Axes.SquareUnits();

        string caption = $"Each point is one helix's contribution μ to {Which}. "
            + "Its distance from the origin says how much of that helix is present; a perfect helix gives 1. "
            + $"Its angle says when in the window. {Marks}"
            + (values.Length > MostPoints ? " The strongest helices and a sample of the rest are drawn." : "");
        return new("fingerprint-plane", "Its fingerprint in the complex plane", caption, plot) { Width = 660, Height = 480 };
    }

    public Figure ByHelix()
    {
        Plot magnitude = Style.Panel("", $"|μ| ({Unit})"), phase = Style.Panel("", "Phase of μ (rad)");
        int[] shown = Shown();
        Mark(magnitude, shown, column => new(column + 1, values[column].Magnitude()));
        Mark(phase, shown, column => new(column + 1, values[column].Phase()));
        magnitude.Axes.SetLimitsY(0, 1.08 * Math.Max(values.Max(Pooling.Magnitude), 1e-9));
        phase.Axes.SetLimitsY(-3.5, 3.5);
        phase.Axes.Left.PhaseTicks();
        KeyAll(magnitude);
        foreach (var plot in (Plot[])[magnitude, phase])
        {
            plot.Axes.SetLimitsX(0.5 - values.Length / 80.0, values.Length * 1.0125 + 0.5);
            plot.Axes.Bottom.Helices(findings);
            plot.Layout.Fixed(new PixelPadding(70, 170, 48, 12));
        }

        double helicesPerPoint = (double)values.Length / MostPoints;
        string caption = $"Helix {findings.Job.Neurons:N0}, the last, is synchrony. "
            + "The first and last few are slow sweeps across the neurons, in opposite directions. "
            + $"The phase of a weak helix is noise. {Marks}"
            + (values.Length > MostPoints ? $" Of each {helicesPerPoint:N0} neighbouring helices, the strongest is drawn." : "");
        return new("fingerprint", "Its magnitude and phase by helix", caption, magnitude, phase) { Height = 480 };
    }

    private string Unit => $"{findings.Run.Event}s per neuron";

    private string Marks => findings.Significance is { } tests
        ? $"Ringed helices are significant under the {tests.Null} null, at a false discovery rate of {findings.Alpha} over all {findings.RowNoun}s."
        : "";

    private string RasterCaption(double shareDrawn)
    {
        string why = findings.Significance is null ? ", the first" : ", the one with the smallest p-value, so not a typical one";
        string label = findings.Labels is { } labels ? $". Its label is {labels.Names[labels.Of[findings.Example]]}" : "";
        string helices = significant.Contains(true) ? "significant helices" : "helices, none of which is significant";
        return $"This is {Which}{(findings.Count == 1 ? "" : why)}{label}. "
            + $"Coloured {findings.Run.Event}s lie within a twentieth of a turn of its strongest {helices}. "
            + "A tenth of all would lie in such a band by chance, so look for a band that is denser than the grey. "
            + "On the cylinder, time runs once round, starting at the front, and neurons run upwards; the far side is pale. "
            + "Helix k winds round k times, so a high one looks like a lattice."
            + (shareDrawn < 1 ? $" A random {100 * shareDrawn:G2} % of the {findings.Run.Event}s is drawn." : "");
    }

    private int[] Shown() => [.. Pooling.Strongest(values, MostPoints).Union(strongest)];

    private void Mark(Plot plot, int[] columns, Func<int, Coordinates> place)
    {
        plot.Points(columns.Except(strongest).Select(place), Style.Plain, columns.Length > 300 ? 3 : 5);
        foreach (var (rank, column) in strongest.Index())
        {
            plot.Points([place(column)], Style.ColourOf(rank), 9, Style.ShapeOf(rank));
        }

        plot.Points(columns.Where(column => significant[column]).Select(place), Colors.Black, 15, MarkerShape.OpenCircle);
    }

    private void Key(Plot plot)
    {
        foreach (var (rank, column) in strongest.Index())
        {
            plot.Key($"helix {findings.Job.HelixAt(column):N0}", Style.ColourOf(rank), Style.ShapeOf(rank));
        }
    }

    private void KeyAll(Plot plot)
    {
        Key(plot);
        plot.Key("others", Style.Plain);
        if (significant.Contains(true))
        {
            plot.Key("significant", Colors.Black, MarkerShape.OpenCircle);
        }
    }

    private void DrawCylinder(Plot plot, TracedPattern pattern, Coordinates[] spikes, Color colour, double size, MarkerShape shape)
    {
        foreach (bool isFront in (bool[])[false, true])
        {
            var side = spikes.Where(spike => Math.Cos(Math.Tau * spike.X / pattern.Seconds) >= 0 == isFront);
            plot.Points(side.Select(spike => OnCylinder(spike.X / pattern.Seconds, spike.Y)), colour.WithAlpha(isFront ? 1 : 0.25), size, shape);
        }
    }

    private Coordinates OnCylinder(double turn, double neuron)
    {
        double angle = Math.Tau * turn;
        double height = (neuron - 0.5) / findings.Job.Neurons;
        return new(Math.Sin(angle), height - 0.08 * Math.Cos(angle));
    }
}
