using System.Globalization;
using Helix.Gpu.Messages;
using nietras.SeparatedValues;

namespace Helix.Gpu.IO.Containers.Text;

/// <summary>One row of a <see cref="TextTable"/>. Its errors name the line and the value.</summary>
internal readonly ref struct TextRow
{
    private readonly TextTable table;
    private readonly SepReader.Row cells;
    private readonly ReadOnlySpan<int> columns;
    private readonly int line;

    public TextRow(TextTable table, SepReader.Row cells, ReadOnlySpan<int> columns, int line)
    {
        this.table = table;
        this.cells = cells;
        this.columns = columns;
        this.line = line;
    }

    /// <summary>Empty past the end of a short row.</summary>
    public ReadOnlySpan<char> this[int column] => column < columns.Length ? TextTable.Unquote(cells[columns[column]].Span) : [];

    /// <summary>NaN for a missing value.</summary>
    public double Number(int column) => NumberText.TryParse(this[column], table.Mark, out double value)
        ? value
        : throw Error($"has '{this[column]}' where a number belongs. Correct it, or name the decimal mark with {OptionName.DecimalMark}");

    /// <summary>An id, also when it is written as 1.0 or 1e3.</summary>
    public long Integer(int column)
    {
        if (long.TryParse(this[column], NumberFormatInfo.InvariantInfo, out long whole))
        {
            return whole;
        }

        if (NumberText.TryParse(this[column], table.Mark, out double value) && double.IsInteger(value) && Math.Abs(value) < 1L << 53)
        {
            return (long)value;
        }

        throw Error($"has '{this[column]}' where a whole number belongs. Correct it");
    }

    public HelixInputException Error(string problem) => new($"{table.Path}: line {line} {problem}.");
}
