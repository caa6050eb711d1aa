using Helix.Gpu.IO.Containers.Text;

namespace Helix.Gpu.IO.Containers.Tables;

/// <summary>Numbers that a file stores as text, as in "90.0", "null" and "12 Hz".</summary>
/// <param name="Values">NaN where there is none.</param>
/// <param name="Unit">What follows every one of them; empty if nothing does.</param>
internal sealed record TextNumbers(double[] Values, string Unit)
{
    private const int LongestUnit = 12;

    /// <summary>Null unless each cell is missing or a number, at least one is a number, and all have the same unit.</summary>
    public static TextNumbers? Of(string[] cells)
    {
        double[] values = new double[cells.Length];
        string? sharedUnit = null;
        for (int row = 0; row < cells.Length; row++)
        {
            if (IsMissing(cells[row]))
            {
                values[row] = double.NaN;
                continue;
            }

            if (Read(cells[row]) is not var (number, unit) || unit != (sharedUnit ??= unit))
            {
                return null;
            }

            values[row] = number;
        }

        return sharedUnit is null ? null : new(values, sharedUnit);
    }

    /// <summary>Among numbers, also what JSON and Python write for none.</summary>
    public static bool IsMissing(string cell)
    {
        var text = cell.AsSpan().Trim();
        return NumberText.IsMissing(text) || text.Equals("null", StringComparison.OrdinalIgnoreCase) || text is "None";
    }

    /// <summary>A number and the unit after it, if the cell is that.</summary>
    public static (double Number, string Unit)? Read(string cell)
    {
        var text = cell.AsSpan().Trim();
        if (NumberText.TryParse(text, DecimalMark.Point, out double plain))
        {
            return double.IsNaN(plain) ? null : (plain, "");
        }

        int end = text.LastIndexOfAnyInRange('0', '9') + 1;
        string unit = text[end..].Trim().ToString();
        bool isUnit = unit.Length is > 0 and <= LongestUnit && unit.All(letter => char.IsLetter(letter) || letter is '%' or '°' or '/');
        return end > 0 && isUnit && NumberText.TryParse(text[..end], DecimalMark.Point, out double number) ? (number, unit) : null;
    }

    /// <summary>Null if the unit is not one of time. Numbers with no unit are seconds.</summary>
    public double[]? Seconds()
    {
        double? perSecond = Unit switch
        {
            "" or "s" or "sec" or "secs" or "second" or "seconds" => 1,
            "ms" or "msec" => 1e3,
            "us" or "µs" or "μs" => 1e6,
            _ => null,
        };
        return perSecond is { } ticks ? Array.ConvertAll(Values, value => value / ticks) : null;
    }
}
