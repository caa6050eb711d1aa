using Helix.Gpu.Report.Drawing;
using ScottPlot;
using SkiaSharp;

namespace Helix.Gpu.Tests.CommandLine;

public sealed class BitmapTests
{
    [Fact]
    public void APngFileHoldsItsPixels()
    {
        byte[] pixels = new byte[4 * 7 * 5];
        new Random(2).NextBytes(pixels);
        using var bitmap = SKBitmap.Decode(PngFile.Of(pixels, 7, 5));
        Assert.Equal(7, bitmap.Width);
        Assert.Equal(pixels.Chunk(4).Select(pixel => new SKColor(pixel[0], pixel[1], pixel[2])), bitmap.Pixels);
    }

    [Theory]
    [InlineData(MarkerShape.FilledCircle)]
    [InlineData(MarkerShape.FilledTriangleUp)]
    [InlineData(MarkerShape.OpenCircle)]
    public void StampedMarkersLookLikeDrawnOnes(MarkerShape shape)
    {
        // Some lie outside the axes.
        var random = new Random(1);
        Coordinates[] points = [.. Enumerable.Range(0, 200).Select(_ => new Coordinates(1.2 * random.NextDouble(), random.NextDouble()))];
        SKColor[] Pixels(int pointsAtOnce)
        {
            using var plot = Style.Panel("", "");
            foreach (var some in points.Chunk(pointsAtOnce))
            {
                plot.Points(some, Colors.Black, 9, shape);
            }

            plot.Axes.SetLimits(0, 1, 0, 1);
            using var bitmap = SKBitmap.Decode(new Figure("", "", "", plot).Png());
            return bitmap.Pixels;
        }

        int[] differences = [.. Pixels(10).Zip(Pixels(points.Length), (drawn, stamped) => Math.Abs(drawn.Red - stamped.Red))];
        Assert.InRange(differences.Max(), 1, 110);
    }
}
