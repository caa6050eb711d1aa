namespace Helix.Gpu.IO.Containers.Text;

/// <summary>How a table is laid out in a text file, judged from its first lines.</summary>
/// <param name="Separator">A space stands for any run of spaces.</param>
/// <param name="Header">Null if the table has none.</param>
/// <param name="FirstLine">Lines before the first row of data.</param>
/// <param name="Sample">The first rows of data.</param>
internal sealed record TextLayout(char Separator, string[]? Header, int FirstLine, string[][] Sample)
{
    private const int MostLinesOfARow = 20;

    /// <summary>The row of units under the header, if there is one.</summary>
    public string[]? Units { get; private init; }

    public int Width => Header?.Length ?? Sample.Max(row => (int?)row.Length) ?? 0;

    /// <summary>Takes the separator that gives even rows, a header with a known name, and most numbers, in that order.</summary>
    public static TextLayout Of(IReadOnlyList<string> lines, string separators, Func<string, bool> isKnownName) => separators
        .Select(separator => WithSeparator(lines, separator, isKnownName))
        .OrderByDescending(tried => (tried.IsEven, tried.Layout.Header?.Any(isKnownName) == true, tried.Layout.NumericShare()))
        .First().Layout;

    private static (TextLayout Layout, bool IsEven) WithSeparator(IReadOnlyList<string> lines, char separator, Func<string, bool> isKnownName)
    {
        var rows = RowsOf(lines, separator).FindAll(row => row.Cells.Any(cell => cell.Length > 0));
        var plain = rows.FindAll(row => !row.IsComment);
        int width = UsualWidth(plain);

        // Data begin with the first full row that starts to hold numbers. A title may hold one too, so a known name outranks that.
        int numbersWanted = plain.Count > 0 ? Math.Max(1, plain[^1].NumberCount) : 1;
        int firstFullLine = plain.Find(row => row.Width == width && row.NumberCount >= numbersWanted)?.Line ?? lines.Count;
        var aboveData = rows.FindAll(row => row.Line < firstFullLine);
        var data = plain.FindAll(row => row.Line >= firstFullLine);
        var headerRow = FindHeader(aboveData.FindAll(row => row == rows[0] || !IsUnits(row, data)), width, isKnownName)
            ?? FindHeader(aboveData, width, isKnownName);
        var unitRow = rows.Find(row => row.Line > headerRow?.Line) is { } next && IsUnits(next, data) ? next : null;

        // With no header, a row that looks at all like data is data, so that a faulty one is refused and not skipped.
        bool CouldBeData(Row row) => row.IsComment
            ? row.Width == width && row.NumberCount > 0 && lines[row.Line] is not [_, ' ', ..]
            : NumberText.IsNumber(row.Cells[0]) || row.HasError || (row.Width == width && (row.NumberCount > 0 || row.IsBlank));
        int firstLine = (unitRow ?? headerRow)?.NextLine ?? rows.Find(CouldBeData)?.Line ?? firstFullLine;
        string[][] sample = [.. plain.Where(row => row.Line >= firstLine).Select(row => row.Cells)];

        // R writes its row names under no heading.
        bool hasRowNames = headerRow?.Width == width - 1
            && sample.All(row => row.Length == width && row[^1].Length > 0)
            && lines[headerRow.Line].Contains('"', StringComparison.Ordinal);
        string[]? header = hasRowNames ? ["", .. headerRow!.Cells] : headerRow?.Cells;

        var layout = new TextLayout(separator, header, firstLine, sample) { Units = unitRow?.Cells };
        return (layout, layout.IsEven(width));
    }

    private static List<Row> RowsOf(IReadOnlyList<string> lines, char separator)
    {
        var rows = new List<Row>();
        for (int line = 0; line < lines.Count; line = rows[^1].NextLine)
        {
            bool isComment = TextTable.IsComment(lines[line]);
            int count = isComment ? 1 : LinesOfRow(lines, line, separator);
            string text = string.Join(' ', lines.Skip(line).Take(count));
            rows.Add(new(line, line + count, isComment, Split(isComment ? text.TrimStart('#', '%') : text, separator)));
        }

        return rows;
    }

    /// <summary>More than one where a quoted cell holds line breaks. A stray mark, as in a title, joins nothing.</summary>
    private static int LinesOfRow(IReadOnlyList<string> lines, int first, char separator)
    {
        static bool HasOddQuotes(string line) => line.AsSpan().Count('"') % 2 == 1;
        string text = lines[first];
        int count = 1;
        while (HasOddQuotes(text) && count < MostLinesOfARow && first + count < lines.Count)
        {
            text += $"\n{lines[first + count++]}";
        }

        bool IsWhole(string cell) => !cell.Contains('\n') || cell.Trim() is ['"', .., '"'];
        return count > 1 && !HasOddQuotes(text) && RawCells(text, separator).TrueForAll(IsWhole) ? count : 1;
    }

    /// <summary>True for units and blanks above the columns of numbers, or a row of only dashes and units.</summary>
    private static bool IsUnits(Row row, List<Row> data)
    {
        bool HoldsNumbers(int column) => data.Exists(other => column < other.Width && NumberText.IsNumber(other.Cells[column]));
        if (row.NumberCount > 0 || (row.IsComment && row.Width != data.FirstOrDefault()?.Width))
        {
            return false;
        }

        string[] cells = [.. row.Cells.Where((cell, column) => HoldsNumbers(column) && !UnitText.IsBlank(cell))];
        bool hasOnlyDashes = row.Cells.Contains("-") && row.Cells.All(cell => cell is "" or "-" || UnitText.IsUnit(cell));
        return hasOnlyDashes || (cells.Length > 0 && cells.All(UnitText.IsUnit));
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
        candidates.RemoveAll(row => row.HasError || row.IsBlank);
        bool HasKnownName(Row row) => row.Cells.Any(isKnownName) && (row.Width > 1 || width <= 1);
        bool IsFullRowOfText(Row row) => !row.IsComment && row.Width == width && row.NumberCount == 0 && row.Cells[^1].Length > 0;
        var best = candidates.Where(HasKnownName).OrderBy(row => row.Cells.Count(isKnownName)).LastOrDefault();
        return best ?? candidates.FindLast(IsFullRowOfText);
    }

    private static string[] Split(string line, char separator) =>
        [.. RawCells(line, separator).Select(cell => TextTable.Unquote(cell).ToString())];

    private static List<string> RawCells(string line, char separator)
    {
        var cells = new List<string>();
        for (int start = 0, at = 0, quotes = 0; at <= line.Length; at++)
        {
            quotes += at < line.Length && line[at] == '"' ? 1 : 0;
            if (at == line.Length || (line[at] == separator && quotes % 2 == 0))
            {
                cells.AddRange(separator == ' ' && at == start ? [] : [line[start..at]]);
                start = at + 1;
            }
        }

        return cells;
    }

    private bool IsEven(int width)
    {
        int fullRows = Sample.Count(row => row.Length == width);
        int rowsPastHeader = Header is null ? 0 : Sample.Count(row => row.Skip(Header.Length).Any(cell => cell.Length > 0));
        return width > 1 && 2 * fullRows >= Sample.Length && 2 * rowsPastHeader <= Sample.Length;
    }

    private double NumericShare() => Sample.SelectMany(row => row).Select(cell => NumberText.IsNumber(cell) ? 1.0 : 0).DefaultIfEmpty().Average();

    private sealed record Row(int Line, int NextLine, bool IsComment, string[] Cells)
    {
        public int Width => Cells.Length;

        public bool HasError => Cells.Any(cell => NumberText.IsSpreadsheetError(cell));

        public bool IsBlank => Cells.All(cell => NumberText.IsMissing(cell));

        public int NumberCount => Cells.Count(NumberText.IsNumber);
    }
}
