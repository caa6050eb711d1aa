using System.Text;
using SkiaSharp;

namespace Helix.Gpu.Report.Drawing;

/// <summary>A grid of plots, with the words that go with it.</summary>
/// <param name="Name">Of its files. It never holds a user's text.</param>
/// <param name="Title">Plain text.</param>
/// <param name="Caption">How to read it, as plain text.</param>
/// <param name="Panels">Row by row.</param>
internal sealed record Figure(string Name, string Title, string Caption, params Plot[] Panels)
{
    private const float PngScale = 1.5f;

    public int Width { get; init; } = 920;

    public int Height { get; init; } = 420;

    public int Columns { get; init; } = 1;

    /// <summary>The last column is wider by this much, for its legend.</summary>
    public int KeyWidth { get; init; }

    public byte[] Png()
    {
        using var surface = SKSurface.Create(new SKImageInfo((int)(PngScale * Width), (int)(PngScale * Height), SKColorType.Rgba8888, SKAlphaType.Opaque));
        surface.Canvas.Clear(SKColors.White);
        surface.Canvas.Scale(PngScale);
        Draw(surface.Canvas);
        using var pixels = surface.PeekPixels();
        return PngFile.Of(pixels.GetPixelSpan(), pixels.Width, pixels.Height);
    }

    public byte[] Svg()
    {
        using var stream = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(new(0, 0, Width, Height), stream))
        {
            Draw(canvas);
        }

        // Viewers would blur the cells of heat maps, and may lack the font.
        return Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(stream.ToArray())
            .Replace("<svg ", $"<svg viewBox=\"0 0 {Width} {Height}\" style=\"image-rendering:pixelated\" ", StringComparison.Ordinal)
            .Replace($"font-family=\"{Typeface.Name}", $"font-family=\"{Typeface.Name}, Helvetica, Arial, sans-serif", StringComparison.Ordinal));
    }

    private void Draw(SKCanvas canvas)
    {
        int rows = (Panels.Length + Columns - 1) / Columns, width = (Width - KeyWidth) / Columns, height = Height / rows;
        foreach (var (at, panel) in Panels.Index())
        {
            int saved = canvas.Save();
            panel.RenderManager.ClearCanvasBeforeEachRender = false;
            var (row, column) = Math.DivRem(at, Columns);
            int right = column == Columns - 1 ? Width : (column + 1) * width;
            panel.Render(canvas, new PixelRect(column * width, right, (row + 1) * height, row * height));
            canvas.RestoreToCount(saved);
        }
    }
}
