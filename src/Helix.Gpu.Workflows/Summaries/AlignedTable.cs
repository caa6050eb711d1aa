namespace Helix.Gpu.Workflows.Summaries;

/// <summary>A table that reads as aligned text, and as Markdown when pasted into a report.</summary>
internal static class AlignedTable
{
    /// <summary>The first row is the header. The last column is not padded, as it may hold a sentence.</summary>
    public static string[] Lines(IReadOnlyList<string[]> rows)
    {
        string[] header = rows[0];
        int[] widths = [.. header.Select((_, column) => rows.Max(row => row[column].Length))];
        widths[^1] = header[^1].Length;

        string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells.Zip(widths, (cell, width) => cell.PadRight(width)))} |";
        var rule = widths.Select(width => new string('-', width));
        return [Line(header), Line(rule), .. rows.Skip(1).Select(Line)];
    }
}
