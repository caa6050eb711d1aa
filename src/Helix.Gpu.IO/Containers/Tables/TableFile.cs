using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;
using Parquet.Schema;
using Parquet.Serialization;

namespace Helix.Gpu.IO.Containers.Tables;

/// <summary>A table of trials or neurons in a file of its own: text, a workbook or Parquet.</summary>
internal static class TableFile
{
    public static Table Read(string path, IReadOnlyCollection<string> knownNames, SourceOptions options) =>
        Read(path, knownNames, options, out _);

    /// <summary>Also gives each column's cell in the row of units, by the column's name.</summary>
    public static Table Read(
        string path, IReadOnlyCollection<string> knownNames, SourceOptions options, out Dictionary<string, string> units)
    {
        units = [];
        bool isParquet;
        using (var file = new InputFile(path))
        {
            isParquet = file.Head(4).AsSpan().SequenceEqual("PAR1"u8);
        }

        if (isParquet)
        {
            return ReadParquet(path);
        }

        var text = new TextTable(path, knownNames, options.Text, options.Warn);
        if (text.Header is null)
        {
            throw new HelixInputException(
                $"{path} has no header. Add a first line that names its columns, such as {Wording.List(knownNames.Take(1))}.");
        }

        foreach (var (column, name) in text.Header.Index())
        {
            units[name] = text.UnitOf(column) ?? "";
        }

        return text.ToTable();
    }

    /// <summary>Columns of numbers, booleans and text; nested ones and dates are passed over.</summary>
    public static Table ReadParquet(string path)
    {
        using var file = new InputFile(path);
        try
        {
            ParquetLayout.Check(new BufferedStream(file.Stream));
            file.Stream.Position = 0;
            var read = ParquetSerializer.DeserializeUntypedAsync(file.Stream).GetAwaiter().GetResult();
            var table = new Table(path, read.Data.Count);
            foreach (var field in read.Schema.Fields.OfType<DataField>().Where(IsPlainColumn))
            {
                object?[] values = [.. read.Data.Select(row => row.TryGetValue(field.Name, out object? value) ? value : null)];
                if (ToColumn(field.Name, values) is { } column)
                {
                    table.Add(column);
                }
            }

            return table;
        }
        catch (Exception cause) when (cause is not HelixException)
        {
            throw new HelixInputException($"{path} cannot be read as Parquet ({cause.Message}). Copy it again, or save it as CSV.", cause);
        }
    }

    /// <summary>pandas saves its row index as a column, which is not the user's.</summary>
    private static bool IsPlainColumn(DataField field) => !field.IsArray && !field.Name.StartsWith("__index_level", StringComparison.Ordinal);

    private static Column? ToColumn(string name, object?[] values) => values.FirstOrDefault(value => value is not null) switch
    {
        string or ReadOnlyMemory<char> => new(name, Array.ConvertAll(values, value => $"{value}")),
        bool or sbyte or byte or short or ushort or int or uint or long when !values.Contains(null) =>
            new(name, Array.ConvertAll(values, value => Convert.ToInt64(value, null)), isBoolean: values[0] is bool),
        null or bool or sbyte or byte or short or ushort or int or uint or long or ulong or float or double or decimal =>
            new(name, Array.ConvertAll(values, value => value is null ? double.NaN : Convert.ToDouble(value, null))),
        _ => null,
    };
}
