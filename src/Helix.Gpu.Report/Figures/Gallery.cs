using Helix.Gpu.Analysis;
using Helix.Gpu.Report.Drawing;
using Helix.Gpu.Report.Sequences;

namespace Helix.Gpu.Report.Figures;

/// <summary>A figure as its two files.</summary>
internal sealed record DrawnFigure(Figure Figure, byte[] Png, byte[] Svg)
{
    /// <summary>Draws it, and frees its panels.</summary>
    public static DrawnFigure Of(Figure figure)
    {
        var drawn = new DrawnFigure(figure, figure.Png(), figure.Svg());
        Array.ForEach(figure.Panels, panel => panel.Dispose());
        return drawn;
    }
}

/// <summary>The figures that some findings allow.</summary>
internal static class Gallery
{
    /// <summary>Every name that a figure can have, in their order.</summary>
    public static readonly string[] Names =
    [
        "accuracy", "time-scales", "helix-timing", "coordination", SequenceRaster.Name, SequenceFingerprint.Name,
        "raster", "fingerprint-plane", "fingerprint", "magnitude-map", "phase-map", "selective-spikes", "centroid-clouds",
        "distances", "embedding", "confusion", "accuracy-by-epoch", "accuracy-by-time", "magnitude-over-time", "paths",
    ];

    public static DrawnFigure[] Draw(Findings findings, AnalysisOptions options)
    {
        var figures = findings.WholeRecordingSeconds is null ? VerdictFigures.Of(findings).Concat(Plan(findings)) : [];
        using var planned = figures.GetEnumerator();
        var planning = new Lock();

        // One thread plans the next figure while the others draw.
        Figure? PlanNext()
        {
            lock (planning)
            {
                return planned.MoveNext() ? planned.Current : null;
            }
        }

        var drawn = new DrawnFigure?[Names.Length];
        options.For(drawn.Length, at => drawn[at] = PlanNext() is { } figure ? DrawnFigure.Of(figure) : null);
        var all = drawn.OfType<DrawnFigure>().Concat(findings.Evidence.Sequences?.Figures ?? []);
        return [.. all.OrderBy(each => Array.IndexOf(Names, each.Figure.Name))];
    }

    private static IEnumerable<Figure> Plan(Findings findings)
    {
        var trial = new TrialFigures(findings);
        var labels = findings.Labels;
        yield return trial.Raster();
        yield return trial.Plane();
        yield return trial.ByHelix();
        if (findings.Count > 1)
        {
            foreach (var map in MapFigures.ByTrial(findings))
            {
                yield return map;
            }
        }

        if (findings.Shown.Length > 0)
        {
            yield return SelectiveFigures.Spikes(findings, labels!);
        }

        if (findings.Contrast is not null && findings.Shown.Length > 0)
        {
            yield return SelectiveFigures.Clouds(findings, labels!);
        }

        if (findings.Comparison is { } comparison)
        {
            yield return ComparisonFigures.Distances(findings, comparison);
            yield return ComparisonFigures.Embedding(findings, comparison);
        }

        if (findings.Decoded is { } decoded)
        {
            yield return DecodingFigures.Confusion(findings, labels!, decoded);
        }

        if (findings.ByEpoch.Count > 0)
        {
            yield return DecodingFigures.ByEpoch(findings);
        }

        if (findings.ByTime.Count > 0)
        {
            yield return DecodingFigures.ByTime(findings);
        }

        if (findings.Times is not null)
        {
            yield return MapFigures.ByTime(findings);
        }

        if (findings.PathComparison is { } paths)
        {
            yield return ComparisonFigures.Paths(labels!, findings.Paths!, paths);
        }
    }
}
