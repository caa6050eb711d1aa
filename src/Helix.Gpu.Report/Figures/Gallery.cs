using Helix.Gpu.Analysis;
using Helix.Gpu.Report.Drawing;

namespace Helix.Gpu.Report.Figures;

/// <summary>A figure as its two files.</summary>
internal sealed record DrawnFigure(Figure Figure, byte[] Png, byte[] Svg);

/// <summary>The figures that some findings allow, in the order of the page.</summary>
internal static class Gallery
{
    /// <summary>Every name that a figure can have.</summary>
    public static readonly string[] Names =
    [
        "raster", "fingerprint-plane", "fingerprint", "magnitude-map", "phase-map", "selective-spikes", "centroid-clouds",
        "distances", "embedding", "confusion", "accuracy-by-epoch", "accuracy-by-time", "magnitude-over-time", "paths",
    ];

    public static DrawnFigure[] Draw(Findings findings, AnalysisOptions options)
    {
        Figure[] figures = [.. Plan(findings)];
        var drawn = new DrawnFigure[figures.Length];
        options.For(figures.Length, at =>
        {
            drawn[at] = new(figures[at], figures[at].Png(), figures[at].Svg());
            Array.ForEach(figures[at].Panels, panel => panel.Dispose());
        });
        return drawn;
    }

    private static List<Figure> Plan(Findings findings)
    {
        var trial = new TrialFigures(findings);
        List<Figure> figures = [trial.Raster(), trial.Plane(), trial.ByHelix(), .. findings.Count > 1 ? MapFigures.ByTrial(findings) : []];
        var labels = findings.Labels;
        figures.AddRange(findings.Selective.Length > 0 ? [SelectiveFigures.Spikes(findings, labels!)] : []);
        figures.AddRange(findings.Contrast is not null ? [SelectiveFigures.Clouds(findings, labels!)] : []);
        figures.AddRange(findings.Comparison is { } comparison ? [ComparisonFigures.Distances(findings, comparison), ComparisonFigures.Embedding(findings, comparison)] : []);
        figures.AddRange(findings.Decoded is { } decoded ? [DecodingFigures.Confusion(findings, labels!, decoded)] : []);
        figures.AddRange(findings.ByEpoch.Count > 0 ? [DecodingFigures.ByEpoch(findings)] : []);
        figures.AddRange(findings.ByTime.Count > 0 ? [DecodingFigures.ByTime(findings)] : []);
        figures.AddRange(findings.Times is not null ? [MapFigures.ByTime(findings)] : []);
        figures.AddRange(findings.PathComparison is { } paths ? [ComparisonFigures.Paths(labels!, findings.Paths!, paths)] : []);
        return figures;
    }
}
