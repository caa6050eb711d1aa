namespace Helix.Gpu.IO.Containers.Text;

/// <summary>How a table is laid out in a text file, judged from its first lines.</summary>
/// <param name="Separator">A space stands for any run of spaces.</param>
/// <param name="Header">Null if the table has none.</param>
/// <param name="FirstLine">Lines before the first row of data.</param>
/// <param name="Sample">The first rows of data.</param>
internal sealed record TextLayout(char Separator, string[]? Header, int FirstLine, string[][] Sample)
{
    public int Width => Header?.Length ?? Sample.Max(row => (int?)row.Length) ?? 0;

    /// <summary>Takes the separator that gives even rows, a header with a known name, and most numbers, in that order.</summary>
    public static TextLayout Of(IReadOnlyList<string> lines, Func<string, bool> isKnownName) => "\t;,| "
        .Select(separator => Try(lines, separator, isKnownName))
        .OrderByDescending(tried => (tried.IsEven, tried.Layout.Header?.Any(isKnownName) == true, tried.NumericShare))
        .First().Layout;

    private static (TextLayout Layout, bool IsEven, double NumericShare) Try(IReadOnlyList<string> lines, char separator, Func<string, bool> isKnownName)
    {
        var rows = lines.Select((line, index) => (Index: index, IsComment: TextTable.IsComment(line), Cells: Split(line.TrimStart('#', '%'), separator)))
            .Where(row => row.Cells.Any(cell => cell.Length > 0)).ToList();
        var plain = rows.FindAll(row => !row.IsComment);
        int width = plain.Skip(plain.Count / 2).CountBy(row => row.Cells.Length).OrderByDescending(entry => (entry.Value, entry.Key)).FirstOrDefault().Key;

        // Data begin with the first full row that starts to hold numbers. A title may hold one too, so a known name outranks that.
        int firstData = plain.Where(row => row.Cells.Length == width && row.Cells.Any(NumberText.IsNumber) && row.Cells.Count(NumberText.IsNumber) >= plain[^1].Cells.Count(NumberText.IsNumber))
            .Select(row => row.Index).FirstOrDefault(lines.Count);
        var above = rows.FindAll(row => row.Index < firstData && row.Cells.Length >= width - 1 && (!row.IsComment || row.Cells.Length == width));
        int headerAt = above.FindLastIndex(row => row.Cells.Any(isKnownName) && (row.Cells.Length > 1 || width <= 1));
        headerAt = headerAt >= 0 ? headerAt : above.FindLastIndex(row => !row.IsComment && row.Cells.Length == width && !row.Cells.Any(NumberText.IsNumber) && row.Cells[^1].Length > 0);
        string[]? header = headerAt < 0 ? null : above[headerAt].Cells;

        // With no header, a row that holds a number is data even if it is faulty, so that it is refused and not skipped.
        int first = headerAt >= 0 ? above[headerAt].Index + 1 : plain.Where(row => NumberText.IsNumber(row.Cells[0])).Select(row => row.Index).FirstOrDefault(firstData);
        string[][] sample = [.. plain.Where(row => row.Index >= first).Select(row => row.Cells)];

        // R writes its row names under no heading.
        header = header?.Length == width - 1 && sample.All(row => row.Length == width && row[^1].Length > 0) && lines[first - 1].Contains('"', StringComparison.Ordinal) ? ["", .. header] : header;
        bool isEven = width > 1 && sample.Count(row => row.Length == width) >= 0.5 * sample.Length && (header is null || sample.Count(row => row.Skip(header.Length).Any(cell => cell.Length > 0)) <= 0.5 * sample.Length);
        return (new(separator, header, first, sample), isEven, sample.SelectMany(row => row).Select(cell => NumberText.IsNumber(cell) ? 1.0 : 0).DefaultIfEmpty().Average());
    }

    private static string[] Split(string line, char separator)
    {
        var cells = new List<string>();
        for (int start = 0, at = 0, quotes = 0; at <= line.Length; at++)
        {
            quotes += at < line.Length && line[at] == '"' ? 1 : 0;
            if (at == line.Length || (line[at] == separator && quotes % 2 == 0))
            {
                cells.AddRange(separator == ' ' && at == start ? [] : [TextTable.Unquote(line.AsSpan(start..at)).ToString()]);
                start = at + 1;
            }
        }

        return [.. cells];
    }
}
