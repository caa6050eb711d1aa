using Helix.Gpu.Report.Figures;

namespace Helix.Gpu.Report.Drawing;

/// <summary>Draws a small figure and drops it, while the analyses leave a core idle. The real ones then find their code loaded.</summary>
internal sealed class Rehearsal : IDisposable
{
    private readonly Task drawing = Task.Run(Draw);

    /// <summary>Waits, so that no process ends inside Skia. A failure is left for the real figures to meet and report.</summary>
    public void Dispose() => Task.WaitAny(drawing);

    private static void Draw()
    {
        Coordinates[] points = [new(0, 0), new(1, 1)];
        var plot = Style.Panel("x", "y", "title");
        plot.Map(new double[,] { { 0, 1 } }, new(0, 1, 0, 1), Style.Amount, least: 0, most: 1, "unit");
        plot.Points(points, Style.Plain, size: 4);
        plot.Curve(points, Style.Plain, width: 1);
        plot.Key("key", Style.Plain);
        DrawnFigure.Of(new("", "", "", plot) { Width = 400, Height = 200 });
    }
}
