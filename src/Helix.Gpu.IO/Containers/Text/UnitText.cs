namespace Helix.Gpu.IO.Containers.Text;

/// <summary>Units of measure as a table states them: at the end of a column's name, or in a row under the header.</summary>
internal static class UnitText
{
    /// <summary>A cell in a row of units that names none.</summary>
    public static bool IsBlank(string cell) =>
        NumberText.IsMissing(Bare(cell))
        || Bare(cell) is "-" or "--" or "–" or "—" or "#" or "none" or "id" or "index" or "no" or "number";

    public static bool IsUnit(string cell) => IsTime(cell)
        || cell is ['(', _, .., ')'] or ['[', _, .., ']']
        || Bare(cell) is "hz" or "khz" or "m" or "cm" or "mm" or "um" or "µm" or "μm" or "px" or "pixels" or "deg" or "°" or "degrees"
            or "rad" or "v" or "mv" or "uv" or "µv" or "μv" or "%" or "a.u" or "au" or "count" or "ul" or "ml" or "g" or "kg"
            or "°c" or "€" or "$" or "£";

    public static bool IsTime(string unit) => PerSecond(unit) is not null || IsTicks(unit);

    /// <summary>A unit of time whose rate the table does not give.</summary>
    public static bool IsTicks(string unit) => Bare(unit) is "samples" or "sample" or "steps" or "ticks" or "frames";

    /// <summary>How many make a second; null for what is no fixed unit of time.</summary>
    public static double? PerSecond(string unit) => Bare(unit) switch
    {
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "ms" or "msec" or "msecs" or "millisecond" or "milliseconds" => 1e3,
        "us" or "µs" or "μs" or "usec" or "microsecond" or "microseconds" => 1e6,
        "ns" or "nanoseconds" => 1e9,
        "min" or "minutes" => 1.0 / 60,
        _ => null,
    };

    /// <summary>"Start (ms)" and "start_ms" without their unit of time, and that unit; null if the name ends in none.</summary>
    public static (string Stem, string? Unit) Split(string name)
    {
        int at = Math.Max(name.AsSpan().LastIndexOfAny("_ /."), name.AsSpan().LastIndexOfAny('(', '['));
        string ending = name[(at + 1)..].TrimEnd(')', ']');

        // In a bare ending, these more often mean the least value, a stimulus or one sample of several.
        bool isDoubtful = name is not [.., ')' or ']'] && (Bare(ending) is "min" or "sample" or "second" or "ns" || ending == "US");
        return at > 0 && IsTime(ending) && !isDoubtful ? (name[..at], ending) : (name, null);
    }

    /// <summary>The unit of a column of times, from its name and its cell in the row of units; null if neither states one.</summary>
    public static string? OfTimes(string place, string name, string? under)
    {
        string? named = Split(name).Unit;
        if (under is null || IsBlank(under))
        {
            return named;
        }

        if (!IsTime(under))
        {
            throw new HelixInputException($"{place} gives '{under}' as the unit of {name}, which is no unit of time. Write s, ms or us.");
        }

        return named is null || PerSecond(named) == PerSecond(under)
            ? under
            : throw new HelixInputException($"{place} gives '{under}' as the unit of {name}, whose name says otherwise. Correct one.");
    }

    private static string Bare(string unit) => unit.Trim('(', ')', '[', ']', ' ', '.').ToLowerInvariant();
}
