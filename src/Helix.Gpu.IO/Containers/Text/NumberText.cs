using System.Buffers;
using System.Globalization;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Containers.Text;

/// <summary>Numbers as people and spreadsheets write them.</summary>
internal static class NumberText
{
    private static SearchValues<char> ErrorLetters => field ??= SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZ/0¡¿");

    public static bool IsMissing(ReadOnlySpan<char> text) =>
        text.IsEmpty || text is "NA" or "N/A" or "n/a" or "#N/A" || text.Equals("nan", StringComparison.OrdinalIgnoreCase);

    /// <summary>True if the text begins as a failed formula does in any language, such as #VALUE! or #DIV/0!, or with #N/A.</summary>
    public static bool IsSpreadsheetError(ReadOnlySpan<char> text)
    {
        if (text is not ['#', .. var rest])
        {
            return false;
        }

        int end = rest.IndexOfAnyExcept(ErrorLetters);
        return rest.StartsWith("N/A") || (end >= 3 && rest[end] is '!' or '?');
    }

    /// <summary>1,234 or 1.234: either a decimal or a thousand, by the mark alone.</summary>
    public static bool CouldBeThousands(ReadOnlySpan<char> text, char mark)
    {
        text = text.TrimStart("+-");
        int at = text.IndexOf(mark);
        if (at is < 1 or > 3 || text[0] == '0')
        {
            return false;
        }

        var afterMark = text[(at + 1)..];
        return afterMark.Length == 3 && !afterMark.ContainsAnyExceptInRange('0', '9');
    }

    /// <summary>A missing value is NaN. Thousands marks are never accepted.</summary>
    [MethodImpl(Hot)]
    public static bool TryParse(ReadOnlySpan<char> text, DecimalMark mark, out double value)
    {
        if (double.TryParse(text, NumberStyles.Float, NumberFormatInfo.InvariantInfo, out value))
        {
            return mark == DecimalMark.Point || !CouldBeThousands(text, '.');
        }

        // As NumPy, R and MATLAB write it.
        if (text.TrimStart('-').Equals("inf", StringComparison.OrdinalIgnoreCase))
        {
            value = text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }

        value = double.NaN;
        if (IsMissing(text) || text.Length > 64)
        {
            return text.Length <= 64;
        }

        Span<char> plain = stackalloc char[text.Length];
        text.Replace(plain, '−', '-');
        plain.Replace(',', mark == DecimalMark.Comma ? '.' : ',');
        return double.TryParse(plain, NumberStyles.Float, NumberFormatInfo.InvariantInfo, out value);
    }

    public static bool IsNumber(string text) => !IsMissing(text) && (TryParse(text, DecimalMark.Point, out _) || TryParse(text, DecimalMark.Comma, out _));
}
