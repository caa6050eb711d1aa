using ScottPlot.DataSources;
using ScottPlot.Plottables;
using SkiaSharp;

namespace Helix.Gpu.Report.Drawing;

/// <summary>
/// Markers that, where there are many on a bitmap, are copied from a few stamps. Smoothing each one's edge afresh takes
/// several times as long. A stamp lies within an eighth of a pixel of its point.
/// </summary>
internal sealed class StampedMarkers(Coordinates[] points) : Markers(new ScatterSourceCoordinatesArray(points))
{
    private const int LeastPoints = 100, StampsAcrossAPixel = 4;

    public override void Render(RenderPack rp)
    {
        var canvas = rp.Canvas;
        if (points.Length < LeastPoints || canvas.Surface is null)
        {
            base.Render(rp);
            return;
        }

        var toBitmap = canvas.TotalMatrix;
        int reach = (int)Math.Ceiling(toBitmap.ScaleX * (0.75 * MarkerSize + MarkerLineWidth)) + 1;
        var stamps = new SKImage?[StampsAcrossAPixel * StampsAcrossAPixel];
        int saved = canvas.Save();
        canvas.ResetMatrix();
        foreach (var point in points)
        {
            var pixel = Axes.GetPixel(point);
            var centre = toBitmap.MapPoint(pixel.X, pixel.Y);
            if (float.IsFinite(centre.X + centre.Y))
            {
                float left = MathF.Floor(centre.X), top = MathF.Floor(centre.Y);
                int across = PlaceInPixel(centre.X - left), down = PlaceInPixel(centre.Y - top);
                var stamp = stamps[down * StampsAcrossAPixel + across] ??= Stamp(rp.Paint, toBitmap.ScaleX, reach, across, down);
                canvas.DrawImage(stamp, left - reach, top - reach);
            }
        }

        canvas.RestoreToCount(saved);
        Array.ForEach(stamps, stamp => stamp?.Dispose());
    }

    private static int PlaceInPixel(float fraction) => Math.Min((int)(fraction * StampsAcrossAPixel), StampsAcrossAPixel - 1);

    private SKImage Stamp(Paint paint, float scale, int reach, int across, int down)
    {
        using var surface = SKSurface.Create(new SKImageInfo(2 * reach + 1, 2 * reach + 1, SKColorType.Rgba8888, SKAlphaType.Premul));
        surface.Canvas.Clear();
        surface.Canvas.Translate(reach + (across + 0.5f) / StampsAcrossAPixel, reach + (down + 0.5f) / StampsAcrossAPixel);
        surface.Canvas.Scale(scale);
        ScottPlot.Drawing.DrawMarker(surface.Canvas, paint, new Pixel(0, 0), MarkerStyle);
        return surface.Snapshot();
    }
}
