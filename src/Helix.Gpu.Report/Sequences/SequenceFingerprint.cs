using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Report.Drawing;
using Helix.Gpu.Report.Figures;

namespace Helix.Gpu.Report.Sequences;

/// <summary>The strongest sequences' fingerprints, before and after sorting.</summary>
internal static class SequenceFingerprint
{
    public const string Name = "sequence-fingerprint";

    private const int MostSequences = 4, MostPoints = 300;

    /// <summary>Null if no sequence has events.</summary>
    /// <param name="findings">Of a search of that source.</param>
    /// <param name="source">Read once for each sequence that is drawn.</param>
    /// <param name="neurons">N.</param>
    /// <param name="unit">"spike" or "burst".</param>
    /// <param name="options">They can stop it.</param>
    public static DrawnFigure? Draw(SequenceFindings findings, ISpikeSource source, int neurons, string unit, AnalysisOptions options)
    {
        var drawable = findings.Sequences.Index().Where(each => each.Item is { Events.Length: > 0, Members.Length: > 1 });
        using var walk = new SpikeWalk(source, neurons, options.Cancellation);
        List<Plot> panels = [];
        bool isPooled = false;
        foreach (var (index, sequence) in drawable.Take(MostSequences))
        {
            var spectrum = SequenceSpectrum.Of(sequence, walk);
            double top = 1.1 * Math.Max(Math.Max(spectrum.Given.Max(), spectrum.Learned.Max()), 1e-9);
            var given = Panel(spectrum.Given, top, $"Sequence {index}, in the given order");
            given.YLabel($"Mean |μ| ({unit}s per neuron)", 14);
            var learned = Panel(spectrum.Learned, top, $"In the learned order, over {Wording.Count(spectrum.Events, "event")}");
            MarkSweep(learned, spectrum.Learned, Style.ColourOf(index));
            panels.AddRange(given, learned);
            isPooled |= sequence.Members.Length > MostPoints;
        }

        if (panels.Count == 0)
        {
            return null;
        }

        int rows = panels.Count / 2;
        string caption = "Each row takes one sequence's N members alone, and averages the magnitude of each helix "
            + "over windows that just hold its events. In an arbitrary order a sequence is smeared over all helices. "
            + "In the learned order it gathers in helix N − 1, the coloured one. Helix N is synchrony, which no order changes. "
            + "The order was learned from these events, so this shows the sequence but does not test it."
            + (rows < findings.Sequences.Length ? $" Of the {findings.Sequences.Length} sequences, the strongest are drawn." : "")
            + (isPooled ? " Where helices crowd, the strongest of each few neighbours is drawn." : "");
        var figure = new Figure(Name, "The fingerprint in the learned order", caption, [.. panels]) { Columns = 2, Height = 260 * rows };
        return DrawnFigure.Of(figure);
    }

    private static Plot Panel(double[] means, double top, string title)
    {
        var plot = Style.Panel("Helix k", "", title);
        var shown = Enumerable.Range(0, means.Length)
            .GroupBy(column => Pooling.CellOf(column, means.Length, MostPoints))
            .Select(neighbours => neighbours.MaxBy(column => means[column]));
        foreach (int column in shown)
        {
            Stem(plot, means, column, Style.Plain, means.Length > 100 ? 1 : 2.5);
        }

        plot.Axes.SetLimits(0.5 - means.Length / 50.0, means.Length * 1.02 + 0.5, 0, top);
        plot.Axes.Bottom.WholeTicks();
        plot.Layout.Fixed(new PixelPadding(64, 20, 48, 34));
        return plot;
    }

    /// <summary>Helix N − 1 rises once through the neurons in a window.</summary>
    private static void MarkSweep(Plot plot, double[] means, Color colour)
    {
        int column = means.Length - 2;
        Stem(plot, means, column, colour, 3);
        plot.Points([new(column + 1, means[column])], colour, 9);
    }

    private static void Stem(Plot plot, double[] means, int column, Color colour, double width) =>
        plot.Curve([new(column + 1, 0), new(column + 1, means[column])], colour, width);
}
