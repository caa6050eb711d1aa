using System.Globalization;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using ExcelDataReader;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Containers.Text;

/// <summary>Turns a sheet of an .xlsx file into tab-separated text, a line for each row, so that it is read as any table is.</summary>
internal static class Workbook
{
    private const int MostCharacters = 1 << 24;
    private const long MostUnpackedBytes = 1 << 29;

    /// <summary>The only sheet with content, or else the only one with a known column name.</summary>
    public static string ReadSheet(InputFile file, Func<string, bool> isKnownName, Action<string> warn)
    {
        var sheets = ReadSheets(file);
        if (sheets.Count <= 1)
        {
            return sheets is [var only] ? only.Text : throw new HelixInputException($"{file.Path} has only empty sheets. Check the file.");
        }

        bool HoldsTable(Sheet sheet) =>
            TextLayout.Of([.. sheet.Text.Split('\n', 101).Take(100)], "\t", isKnownName).Header?.Any(isKnownName) == true;
        string names = Wording.List(sheets.Select(sheet => sheet.Name));
        if (sheets.FindAll(HoldsTable) is not [var taken])
        {
            throw new HelixInputException($"{file.Path} has several sheets that could hold the table: {names}. "
                + "Save the right one as CSV, or in a workbook of its own.");
        }

        warn($"{file.Path} has several sheets ({names}). '{taken.Name}' was read, as the only one with the columns needed.");
        return taken.Text;
    }

    private static List<Sheet> ReadSheets(InputFile file)
    {
        // The library asks for Windows-1252, whatever the file.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            CheckMembers(file);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(file.Stream, new() { LeaveOpen = true });
            var sheets = new List<Sheet>();
            int room = MostCharacters;
            do
            {
                if (reader.VisibleState is null or "visible" && TextOf(reader, room, file.Path) is { } text)
                {
                    sheets.Add(new(reader.Name, text));
                    room -= text.Length;
                }
            }
            while (reader.NextResult());
            return sheets;
        }
        catch (Exception cause) when (cause is not HelixException)
        {
            throw new HelixInputException(
                $"{file.Path} is a zip file, but no readable workbook ({cause.Message}). Save the table as CSV, or unpack it.",
                cause);
        }
    }

    /// <summary>The library compares no checksum, and unpacks whatever it is given.</summary>
    private static void CheckMembers(InputFile file)
    {
        using var archive = new ZipArchive(file.Stream, ZipArchiveMode.Read, leaveOpen: true);
        if (archive.Entries.Sum(entry => (double)entry.Length) > MostUnpackedBytes)
        {
            throw new HelixInputException($"{file.Path} is too large to be read as a workbook. Save the table as CSV.");
        }

        foreach (var entry in archive.Entries)
        {
            using var stream = entry.Open();
            var checksum = new Crc32();
            checksum.Append(stream);
            if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            {
                throw new HelixInputException($"{file.Path} is damaged: {entry.FullName} fails its checksum. Copy or save it again.");
            }
        }

        file.Stream.Position = 0;
    }

    /// <summary>Null for an empty sheet.</summary>
    private static string? TextOf(IExcelDataReader reader, int room, string path)
    {
        var rows = new List<string>();
        int width = 0;
        while (reader.Read())
        {
            string row = string.Join('\t', Enumerable.Range(0, reader.FieldCount).Select(column => Cell(reader, column))).TrimEnd('\t');
            rows.Add(row);
            width = Math.Max(width, row.Length == 0 ? 0 : row.AsSpan().Count('\t') + 1);
            room -= row.Length == 0 ? 1 : row.Length + width;
            if (room < 0)
            {
                throw new HelixInputException($"{path} is too large to be read as a workbook. Save the table as CSV.");
            }
        }

        string Padded(string row) => row.Length == 0 ? row : row + new string('\t', width - 1 - row.AsSpan().Count('\t'));
        return width == 0 ? null : string.Join('\n', rows.Select(Padded));
    }

    /// <summary>A date or a time of day stays text: its stored number counts days, and must not pass for seconds.</summary>
    private static string Cell(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        // The library gives an error cell as an empty one.
        null => "",
        bool flag => flag ? "true" : "false",
        DateTime { Year: < 1900 } time => time.ToString("HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        DateTime date => date.ToString(date == date.Date ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        string text => Quoted(text.ReplaceLineEndings(" ").Replace('\t', ' ').Trim()),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };

    private static string Quoted(string text) => text.Contains('"') ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;

    private sealed record Sheet(string Name, string Text);
}
