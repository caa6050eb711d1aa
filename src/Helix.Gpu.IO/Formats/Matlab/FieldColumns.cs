using Helix.Gpu.IO.Containers.Mat;
using Helix.Gpu.IO.Containers.Tables;

namespace Helix.Gpu.IO.Formats.Matlab;

/// <summary>The fields beside the spikes that have one number or one text for each neuron or trial.</summary>
internal static class FieldColumns
{
    public static Table Read(SpikeVariable variable, int rows, CancellationToken cancellation)
    {
        var table = new Table(variable.Cells.Place, rows);
        foreach (string name in variable.Owner.Names().Where(name => name != variable.Name))
        {
            cancellation.ThrowIfCancellationRequested();
            if (variable.Owner.Field(name) is { } field && Of(name, field, rows) is { } column)
            {
                table.Add(column);
            }
        }

        return table;
    }

    private static Column? Of(string name, MatValue field, int rows) => field switch
    {
        MatText { IsLabel: true } text when rows == 1 => new(name, new[] { text.Text() }),
        _ when !field.IsVector || field.Length != rows => null,
        MatNumbers numbers => OfNumbers(name, numbers.Values().ToDoubles(), numbers.IsLogical),
        MatCells cells => OfCells(name, cells),
        _ => null,
    };

    /// <summary>An empty cell is a missing value.</summary>
    private static Column? OfCells(string name, MatCells cells)
    {
        static bool IsPlain(MatValue cell) => cell is { IsEmpty: true } or MatNumbers { Length: 1 } or MatText { IsLabel: true };
        MatValue[] plain = [.. cells.All().TakeWhile(IsPlain)];
        if (plain.Length < cells.Length || plain.All(cell => cell.IsEmpty))
        {
            return null;
        }

        static double Number(MatValue cell) => cell.IsEmpty ? double.NaN : ((MatNumbers)cell).Values().ToDoubles()[0];
        static string Text(MatValue cell) => cell is MatText text ? text.Text() : cell.IsEmpty ? "" : $"{Number(cell)}";
        return plain.Any(cell => cell is MatText)
            ? new(name, Array.ConvertAll(plain, Text))
            : OfNumbers(name, Array.ConvertAll(plain, Number), plain.All(cell => cell is MatNumbers { IsLogical: true }));
    }

    /// <summary>The values decide the type, because the stored type differs between versions.</summary>
    private static Column OfNumbers(string name, double[] values, bool isLogical) =>
        values.All(value => double.IsInteger(value) && Math.Abs(value) <= 1L << 53)
            ? new(name, Array.ConvertAll(values, value => (long)value), isLogical)
            : new(name, values);
}
