using Helix.Gpu.Analysis;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Report.Drawing;
using Helix.Gpu.Report.Figures;
using Helix.Gpu.Report.Sequences;

namespace Helix.Gpu.Report;

/// <summary>The same spikes twice: in the given order and in the learned one. Its titles stand without the caption.</summary>
internal sealed class SequenceRaster
{
    public const string Name = "sequences";

    /// <summary>As many as have colours that differ from each other, and from the grey of the other neurons.</summary>
    private const int MostSequences = 6;
    private const int MostJoins = 60;

    private readonly LearnedSequence[] shown;
    private readonly int found;
    private readonly int neurons;
    private readonly JoinedClock clock;
    private readonly RasterRows rows;
    private readonly Window stretch;
    private readonly RasterSpikes spikes;

    private SequenceRaster(SequenceFindings findings, SpikeWalk walk, int neurons, IReadOnlyList<SearchedTime> searched)
    {
        this.neurons = neurons;
        found = findings.Sequences.Length;
        shown = [.. findings.Sequences.Take(MostSequences)];
        clock = new(searched);
        rows = new(findings.Sequences, shown.Length, neurons);

        double drawnPerSecond = findings.Spikes / findings.Seconds * rows.InGivenOrder.Length / neurons;
        stretch = RasterStretch.Choose(shown, clock, affordable: 0.8 * RasterSpikes.Most / drawnPerSecond);
        spikes = RasterSpikes.Read(walk, clock, stretch, [.. rows.InGivenOrder]);
    }

    private bool IsSample => rows.InGivenOrder.Length < neurons;

    private string TimeAxis => clock.IsJoined ? "Time in the trials, joined end to end (s)" : "Time on the recording's clock (s)";

    /// <summary>In the sorted panel, where a neuron may have several rows.</summary>
    private int PointCount => rows.Members.Append(rows.Others).Sum(positions => spikes.OnRows(positions, 1).Count());

    private double PointSize => Math.Clamp(190 / Math.Sqrt(PointCount + 1), 2.2, 4);

    /// <param name="findings">Of a search of that source.</param>
    /// <param name="source">The windows that the figure shows are read once.</param>
    /// <param name="neurons">N.</param>
    /// <param name="searched">As the search was given them.</param>
    /// <param name="options">They can stop it.</param>
    public static DrawnFigure Draw(
        SequenceFindings findings, ISpikeSource source, int neurons, IReadOnlyList<SearchedTime> searched, AnalysisOptions options)
    {
        using var walk = new SpikeWalk(source, neurons, options.Cancellation);
        return DrawnFigure.Of(new SequenceRaster(findings, walk, neurons, searched).ToFigure());
    }

    private Figure ToFigure()
    {
        if (found == 0)
        {
            var alone = Unsorted("No sequence was found, so the neurons keep their order", TimeAxis);
            string caption = $"This is the start of the searched time. With no sequence, there is no order to sort it by.{Notes()}";
            return new(Name, "The raster, in which no sequence was found", caption, alone) { Height = 380 };
        }

        Plot[] panels = [Unsorted("Before sorting", ""), Sorted()];
        Array.ForEach(panels, panel => panel.Layout.Fixed(new PixelPadding(80, 135, 48, 34)));
        return new(Name, "The raster before and after sorting", Caption(), panels) { Height = 720 };
    }

    private Plot Unsorted(string title, string timeAxis)
    {
        int[] positions = rows.InGivenOrder;
        string sampled = IsSample ? $" ({positions.Length:N0} of {neurons:N0} neurons)" : "";
        var plot = Style.Panel(timeAxis, "Neuron position", title + sampled);
        MarkJoins(plot);
        plot.Points(spikes.OnRows(positions, 1), Style.Plain, PointSize);
        int step = Math.Max(1, positions.Length / 5);
        plot.Axes.Left.Ticks(positions.Index().Where(row => row.Index % step == 0).Select(row => (row.Index + 1.0, $"{row.Item:N0}")));
        Frame(plot, positions.Length);
        return plot;
    }

    private Plot Sorted()
    {
        string which = shown.Length < found ? $" (the {shown.Length} strongest of {found} sequences)" : "";
        var plot = Style.Panel(TimeAxis, "Neurons, by sequence and lag", $"After sorting{which}");
        MarkJoins(plot);
        List<(double At, string Text)> ticks = [];
        int filled = 0;
        foreach (var (sequence, members) in rows.Members.Index())
        {
            foreach (var window in EventsInView(sequence).Select(occurrence => clock.At(occurrence.Trial, occurrence.Window)))
            {
                var box = plot.Add.Rectangle(window.Start, window.Stop, filled + 0.5, filled + members.Length + 0.5);
                box.FillColor = Style.ColourOf(sequence).WithAlpha(0.12);
                box.LineWidth = 0;
            }

            plot.Points(spikes.OnRows(members, filled + 1), Style.ColourOf(sequence), PointSize);
            plot.Key($"sequence {sequence}", Style.ColourOf(sequence));
            ticks.Add((filled + (members.Length + 1) / 2.0, $"{sequence}"));
            filled += members.Length;
        }

        if (rows.Others.Length > 0)
        {
            plot.Points(spikes.OnRows(rows.Others, filled + 1), Style.Faint, PointSize);
            plot.Key("others", Style.Faint);
            ticks.Add((filled + (rows.Others.Length + 1) / 2.0, "others"));
        }

        plot.Key("an event", Colors.Black, MarkerShape.FilledTriangleDown);
        plot.Axes.Left.Ticks(ticks);
        Frame(plot, filled + rows.Others.Length);
        return plot;
    }

    private IEnumerable<Occurrence> EventsInView(int sequence) => shown[sequence].Events.Where(occurrence =>
        clock.At(occurrence.Trial, occurrence.Window) is var window && window.Stop > stretch.Start && window.Start < stretch.Stop);

    /// <summary>Sets the limits, and marks the events above the top row.</summary>
    private void Frame(Plot plot, int rowCount)
    {
        double above = 0.5 + 1.035 * rowCount;
        for (int sequence = 0; sequence < shown.Length; sequence++)
        {
            var marks = EventsInView(sequence).Select(occurrence => new Coordinates(clock.At(occurrence.Trial, occurrence.Time), above));
            plot.Points(marks, Style.ColourOf(sequence), 9, MarkerShape.FilledTriangleDown);
        }

        plot.Axes.SetLimits(stretch.Start, stretch.Stop, 0.5 - 0.01 * rowCount, 0.5 + 1.07 * rowCount);
    }

    private double[] Joins()
    {
        double[] joins = [.. clock.PartsOf(stretch).Skip(1).Select(part => clock.At(part.Trial, part.Window.Start))];
        return joins.Length <= MostJoins ? joins : [];
    }

    /// <summary>Solid, because a pattern passes on to the points drawn next, and Skia's SVG writer complains of each.</summary>
    private void MarkJoins(Plot plot) => Array.ForEach(Joins(), join => plot.Add.VerticalLine(join, 1, Style.Faint));

    private string Caption()
    {
        bool sharesNeurons = rows.Members.Sum(members => members.Length) + rows.Others.Length > rows.InGivenOrder.Length;
        return "Both panels show the same spikes. Below, each sequence's members are sorted by lag, so an event is a rising line. "
            + "All of a member's spikes are coloured, in an event or not. Triangles and shading mark the events. "
            + "This stretch was chosen for its many events, so it is not a typical one."
            + (sharesNeurons ? " A member of several sequences has a row in each." : "")
            + Notes();
    }

    private string Notes() =>
        (Joins().Length > 0 ? " Grey lines part the trials." : "")
        + (IsSample ? $" Of the {neurons:N0} neurons, {rows.InGivenOrder.Length:N0} are drawn." : "")
        + (IsSample && found > 0 ? " Members were chosen first." : "")
        + (spikes.Share < 1 ? $" A random {100 * spikes.Share:G2} % of their spikes is drawn." : "");
}
