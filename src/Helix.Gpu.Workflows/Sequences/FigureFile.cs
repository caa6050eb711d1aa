using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Report.Figures;

namespace Helix.Gpu.Workflows.Sequences;

/// <summary>One figure, as PNG or SVG by its name. A mark near its end tells a later run that it may replace it.</summary>
internal sealed class FigureFile : IDisposable
{
    // A PNG ends with a chunk of this length, which must stay last.
    private const int PngEndBytes = 12;

    private readonly PendingFile file;
    private readonly bool isPng;

    public FigureFile(string path, IReadOnlyList<string> inputs, bool force, CancellationToken cancellation)
    {
        isPng = HasType(path, ".png");
        file = new(new(path, inputs, force || IsMarked(path), cancellation));
    }

    /// <summary>A text chunk: its length, type and content, and their CRC.</summary>
    private static byte[] PngMark => [0, 0, 0, 14, .. "tEXtSoftware\0Helix"u8, 0x67, 0x05, 0x15, 0x9F];

    private static byte[] SvgMark => [.. "\n<!-- Drawn by Helix -->\n"u8];

    private byte[] Mark => isPng ? PngMark : SvgMark;

    private int BytesAfterMark => isPng ? PngEndBytes : 0;

    public static bool HasKnownType(string path) => HasType(path, ".png") || HasType(path, ".svg");

    /// <summary>Writes it under a hidden name.</summary>
    public void Prepare(DrawnFigure figure)
    {
        ReadOnlySpan<byte> image = isPng ? figure.Png : figure.Svg;
        file.Write(0, [.. image[..^BytesAfterMark], .. Mark, .. image[^BytesAfterMark..]]);
    }

    public void Commit() => file.Commit();

    public void Dispose() => file.Dispose();

    private static bool HasType(string path, string extension) => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    private bool IsMarked(string path)
    {
        int fromEnd = Mark.Length + BytesAfterMark;
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return false;
        }

        using var existing = new InputFile(path);
        if (existing.Length < fromEnd)
        {
            return false;
        }

        byte[] found = new byte[Mark.Length];
        existing.Read(existing.Length - fromEnd, found);
        return found.SequenceEqual(Mark);
    }
}
