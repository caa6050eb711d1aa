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
        .Select(separator => WithSeparator(lines, separator, isKnownName))
        .OrderByDescending(tried => (tried.IsEven, tried.Layout.Header?.Any(isKnownName) == true, tried.Layout.NumericShare()))
        .First().Layout;

    private static (TextLayout Layout, bool IsEven) WithSeparator(IReadOnlyList<string> lines, char separator, Func<string, bool> isKnownName)
    {
        var rows = lines
            .Select((line, index) => new Row(index, TextTable.IsComment(line), Split(line.TrimStart('#', '%'), separator)))
            .Where(row => row.Cells.Any(cell => cell.Length > 0))
            .ToList();
        var plain = rows.FindAll(row => !row.IsComment);
        int width = UsualWidth(plain);

        // Data begin with the first full row that starts to hold numbers. A title may hold one too, so a known name outranks that.
        int numbersWanted = plain.Count > 0 ? Math.Max(1, plain[^1].NumberCount) : 1;
        int firstFullLine = plain.Find(row => row.Width == width && row.NumberCount >= numbersWanted)?.Line ?? lines.Count;
        var headerRow = FindHeader(rows.FindAll(row => row.Line < firstFullLine), width, isKnownName);

        // With no header, a row that holds a number is data even if it is faulty, so that it is refused and not skipped.
        int firstLine = headerRow is not null
            ? headerRow.Line + 1
            : plain.Find(row => NumberText.IsNumber(row.Cells[0]))?.Line ?? firstFullLine;
        string[][] sample = [.. plain.Where(row => row.Line >= firstLine).Select(row => row.Cells)];

        // R writes its row names under no heading.
        bool hasRowNames = headerRow?.Width == width - 1
            && sample.All(row => row.Length == width && row[^1].Length > 0)
            && lines[headerRow.Line].Contains('"', StringComparison.Ordinal);
        string[]? header = hasRowNames ? ["", .. headerRow!.Cells] : headerRow?.Cells;

        var layout = new TextLayout(separator, header, firstLine, sample);
        return (layout, layout.IsEven(width));
    }

    /// <summary>The commonest width in the later half, which is past any title.</summary>
    private static int UsualWidth(List<Row> rows) => rows
        .Skip(rows.Count / 2)
        .CountBy(row => row.Width)
        .OrderByDescending(entry => (entry.Value, entry.Key))
        .FirstOrDefault().Key;

    private static Row? FindHeader(List<Row> aboveData, int width, Func<string, bool> isKnownName)
    {
        var candidates = aboveData.FindAll(row => row.IsComment ? row.Width == width : row.Width >= width - 1);
        bool HasKnownName(Row row) => row.Cells.Any(isKnownName) && (row.Width > 1 || width <= 1);
        bool IsFullRowOfText(Row row) => !row.IsComment && row.Width == width && row.NumberCount == 0 && row.Cells[^1].Length > 0;
        return candidates.FindLast(HasKnownName) ?? candidates.FindLast(IsFullRowOfText);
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

    private bool IsEven(int width)
    {
        int fullRows = Sample.Count(row => row.Length == width);
        int rowsPastHeader = Header is null ? 0 : Sample.Count(row => row.Skip(Header.Length).Any(cell => cell.Length > 0));
        return width > 1 && 2 * fullRows >= Sample.Length && 2 * rowsPastHeader <= Sample.Length;
    }

    private double NumericShare() => Sample.SelectMany(row => row).Select(cell => NumberText.IsNumber(cell) ? 1.0 : 0).DefaultIfEmpty().Average();

    private sealed record Row(int Line, bool IsComment, string[] Cells)
    {
        public int Width => Cells.Length;

        public int NumberCount => Cells.Count(NumberText.IsNumber);
    }
}
