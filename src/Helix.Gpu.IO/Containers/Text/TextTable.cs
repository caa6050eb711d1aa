using System.Text;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.Messages;
using nietras.SeparatedValues;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Containers.Text;

/// <summary>What a text file may not say of itself.</summary>
/// <param name="Encoding">The code page of files that are not Unicode.</param>
/// <param name="Decimal">Null judges by the numbers.</param>
internal sealed record TextOptions(string? Encoding = null, DecimalMark? Decimal = null);

/// <summary>Sees one row of a <see cref="TextTable"/>.</summary>
internal delegate void RowVisitor(in TextRow row);

/// <summary>A table in a text file, as people and programs save them. Every text table that Helix reads comes through here.</summary>
internal sealed class TextTable
{
    private const int SampleLines = 400, SampleBytes = 1 << 20;

    private readonly Encoding encoding;
    private readonly TextLayout layout;

    // A workbook's sheet, which stands in for the file's own bytes.
    private readonly string? sheet;

    /// <param name="path">The file.</param>
    /// <param name="knownNames">Column names that mark the header, as <see cref="Table.Key"/> spells them.</param>
    /// <param name="options">For what is ambiguous.</param>
    /// <param name="warn">Told of a guess.</param>
    public TextTable(string path, IReadOnlyCollection<string> knownNames, TextOptions options, Action<string> warn)
    {
        Path = path;
        using var file = new InputFile(path);
        byte[] head = file.Head(SampleBytes);
        bool IsKnownName(string name) => knownNames.Contains(Table.Key(name)) || knownNames.Contains(Table.Key(UnitText.Split(name).Stem));
        RefuseOtherFormats(path, head);
        sheet = IsZip(head) ? Workbook.ReadSheet(file, IsKnownName, warn) : null;
        encoding = sheet is null ? TextEncodings.Of(file, options.Encoding, warn) : Encoding.UTF8;

        // Only the line endings that the parser knows, so that both count lines alike.
        string start = sheet ?? encoding.GetString(head).TrimStart('\uFEFF');
        string[] lines = start.Split(["\r\n", "\n", "\r"], SampleLines + 1, StringSplitOptions.None);
        bool isCutShort = lines.Length > SampleLines || (sheet is null && file.Length > SampleBytes && lines.Length > 1);
        FirstLines = isCutShort ? lines[..^1] : lines;
        layout = TextLayout.Of(FirstLines, sheet is null ? "\t;,| " : "\t", IsKnownName);
        Mark = options.Decimal ?? (sheet is null ? FindDecimalMark() : DecimalMark.Point);
    }

    public string Path { get; }

    public string[] FirstLines { get; }

    public string[]? Header => layout.Header;

    public int Width => layout.Width;

    public IReadOnlyList<string[]> Sample => layout.Sample;

    public DecimalMark Mark { get; }

    public static bool IsComment(ReadOnlySpan<char> line) => line is ['#' or '%', ..] && !NumberText.IsSpreadsheetError(line);

    /// <summary>A column's cell in the row of units; null if the table has no such row.</summary>
    public string? UnitOf(int column) => layout.Units?.ElementAtOrDefault(column);

    public static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim();
        if (cell is not ['"', .. var quoted, '"'])
        {
            return cell;
        }

        return quoted.Contains('"') ? quoted.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : quoted.Trim();
    }

    /// <summary>The column with one of these names, or −1. Two such columns are refused.</summary>
    public int Find(params string[] names) => Find(name => names.Contains(Table.Key(name)));

    /// <summary>The column whose name matches, or −1. Two such columns are refused.</summary>
    public int Find(Func<string, bool> matches)
    {
        string[] header = Header ?? [];
        int[] found = [.. Enumerable.Range(0, header.Length).Where(column => matches(header[column]))];
        if (found.Length > 1)
        {
            string several = Wording.List(found.Select(column => header[column]));
            throw new HelixInputException($"{Path} has several columns for one thing: {several}. Rename all but one.");
        }

        return found is [var only] ? only : -1;
    }

    /// <summary>Visits each row of data. Empty rows and comments are passed over.</summary>
    [MethodImpl(Hot)]
    public void ForEachRow(RowVisitor visit)
    {
        using var file = new InputFile(Path);
        using TextReader text = sheet is null
            ? new StreamReader(file.Stream, encoding, detectEncodingFromByteOrderMarks: true, 1 << 16)
            : new StringReader(sheet);
        for (int line = 0; line < layout.FirstLine; line++)
        {
            text.ReadLine();
        }

        using var limit = new RowLimit(text);
        using var reader = OpenRows(limit);
        int nextLine = layout.FirstLine + 1;
        Span<int> columns = Width <= 4096 ? stackalloc int[Width] : new int[Width];
        bool spaced = layout.Separator == ' ';
        while (MoveNext(reader, nextLine))
        {
            limit.NoteRow();
            var cells = reader.Current;
            int count = 0, filled = 0;
            for (int cell = 0; cell < cells.ColCount; cell++)
            {
                bool isEmpty = Unquote(cells[cell].Span).IsEmpty;
                if (!spaced || !cells[cell].Span.IsEmpty)
                {
                    if (count++ < columns.Length)
                    {
                        columns[count - 1] = cell;
                    }

                    filled = isEmpty ? filled : count;
                }
            }

            var row = new TextRow(this, cells, columns[..Math.Min(count, columns.Length)], nextLine);
            nextLine += 1 + (cells.Span.Contains('"') ? CountQuotedBreaks(row, cells) : 0);

            // A full row whose first value is such as #3 is data.
            bool isComment = IsComment(cells.Span) && (count != Width || cells.Span is [_, ' ', ..]);
            if (filled > 0 && !isComment && cells.Span is not ['\x1A'])
            {
                CheckShape(row, filled, count);
                visit(row);
            }
        }
    }

    /// <summary>All columns. One that holds only numbers, or only true and false, is typed so.</summary>
    public Table ToTable()
    {
        List<string>[] cells = [.. Enumerable.Range(0, Width).Select(_ => new List<string>())];
        ForEachRow((in TextRow row) =>
        {
            for (int column = 0; column < cells.Length; column++)
            {
                cells[column].Add(row[column].ToString());
            }
        });
        var table = new Table(Path, cells.Length > 0 ? cells[0].Count : 0);
        foreach (var (column, name) in (Header ?? []).Index().Where(entry => entry.Item.Length > 0))
        {
            if (Header!.Count(other => other == name) > 1)
            {
                throw new HelixInputException($"{Path} has two columns named '{name}'. Rename one.");
            }

            table.Add(name, () => Typed(name, [.. cells[column]]));
        }

        return table;
    }

    private static bool IsZip(byte[] head) => head is [(byte)'P', (byte)'K', 3, 4, ..];

    private static void RefuseOtherFormats(string path, byte[] head)
    {
        bool isWide = head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [not 0, 0, not 0, 0, ..] or [0, not 0, 0, not 0, ..];
        if (head is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw new HelixInputException($"{path} is an .xls workbook, or one with a password. Save it as plain .xlsx, or as CSV.");
        }

        if (IsZip(head) && (path.EndsWith(".ods", StringComparison.OrdinalIgnoreCase) || head.AsSpan().IndexOf("vnd.oasis.open"u8) >= 0))
        {
            throw new HelixInputException($"{path} is an OpenDocument (.ods) workbook. Save it as .xlsx or CSV.");
        }

        if (!isWide && !IsZip(head) && head.AsSpan().Contains((byte)0))
        {
            throw new HelixInputException($"{path} is not text, nor in another format that Helix reads. docs/formats.md lists them.");
        }
    }

    private SepReader OpenRows(TextReader text)
    {
        try
        {
            return Sep.New(layout.Separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true }).From(text);
        }
        catch (Exception cause) when (cause is NotSupportedException or InvalidDataException)
        {
            throw NeverEnds(layout.FirstLine + 1, cause);
        }
    }

    private HelixInputException NeverEnds(int line, Exception cause) =>
        new($"{Path}: line {line} starts a row that never ends. Look for a quotation mark that is not closed.", cause);

    private bool MoveNext(SepReader reader, int line)
    {
        try
        {
            return reader.MoveNext();
        }
        catch (Exception cause) when (cause is NotSupportedException or InvalidDataException)
        {
            throw NeverEnds(line, cause);
        }
    }

    private void CheckShape(in TextRow row, int filled, int count)
    {
        if (filled > Width || (layout.Separator == ' ' && count < Width))
        {
            int values = filled > Width ? filled : count;
            throw row.Error($"has {values} values where the table has {Width} columns. Put text that holds the separator in quotation marks");
        }
    }

    /// <summary>Also refuses a stray quotation mark, which would swallow the rows after it, even from within a comment.</summary>
    private int CountQuotedBreaks(in TextRow row, SepReader.Row cells)
    {
        var text = cells.Span;
        int breaks = text.Count('\n') + text.Count('\r') - text.Count("\r\n");
        bool isComment = IsComment(text);
        bool isStray = text.Count('"') % 2 == 1 || (isComment && breaks > 0);
        for (int cell = 0; !isComment && cell < cells.ColCount; cell++)
        {
            isStray |= cells[cell].Span.Trim() is not ['"', .., '"'] && cells[cell].Span.ContainsAny('\n', '\r', layout.Separator);
        }

        return isStray
            ? throw row.Error("has a quotation mark that is not closed. Remove it, or quote the whole value and double the mark")
            : breaks;
    }

    private Column Typed(string name, string[] cells)
    {
        double[] numbers = new double[cells.Length];
        if (Enumerable.Range(0, cells.Length).All(row => NumberText.TryParse(cells[row], Mark, out numbers[row])))
        {
            if (!numbers.All(double.IsInteger))
            {
                return new(name, numbers);
            }

            // Whole numbers past 2⁵³, such as time stamps, would lose digits as doubles.
            bool areExact = numbers.All(number => Math.Abs(number) < 1L << 53);
            return areExact ? new(name, Array.ConvertAll(numbers, number => (long)number)) : new(name, cells);
        }

        if (cells.All(cell => bool.TryParse(cell, out _)))
        {
            return new(name, Array.ConvertAll(cells, cell => bool.Parse(cell) ? 1L : 0), isBoolean: true);
        }

        return new(name, cells);
    }

    private DecimalMark FindDecimalMark()
    {
        string[] numbers = [.. layout.Sample.SelectMany(row => row).Where(NumberText.IsNumber)];
        string[] withComma = Array.FindAll(numbers, number => number.Contains(','));
        int pointCount = numbers.Count(number => number.Contains('.'));
        bool couldBeThousands = withComma.Length > 0 && withComma.All(number => NumberText.CouldBeThousands(number, ','));
        if (couldBeThousands && (layout.Separator != ';' || pointCount > 0))
        {
            throw new HelixInputException($"{Path}: the comma in {withComma[0]} could mark decimals or thousands. "
                + $"For decimals give {OptionName.DecimalMark.SetTo("comma", "DecimalMark.Comma")}; "
                + "else save the table with no thousands marks.");
        }

        // Semicolons are what spreadsheets use where the comma marks decimals. Among decimal points, "1,2" is a list.
        bool suggestsComma = withComma.Length > 0 || layout.Separator == ';';
        return suggestsComma && pointCount <= withComma.Length ? DecimalMark.Comma : DecimalMark.Point;
    }
}
