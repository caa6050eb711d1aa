namespace Helix.Gpu.Cli.Terminal;

/// <summary>A table that reads as aligned text, and as Markdown when pasted into a report.</summary>
internal static class TextTable
{
    /// <summary>The first row is the header. The last column is not padded, as it may hold a sentence.</summary>
    public static string[] Lines(IReadOnlyList<string[]> rows)
    {
        int[] widths = [.. rows[0].Select((title, column) => column == rows[0].Length - 1 ? title.Length : rows.Max(row => row[column].Length))];
        string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells.Zip(widths, (cell, width) => cell.PadRight(width)))} |";
        return [Line(rows[0]), Line(widths.Select(width => new string('-', width))), .. rows.Skip(1).Select(Line)];
    }
}
