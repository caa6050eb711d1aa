using System.Globalization;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Options;

/// <summary>An option's value as it was typed. It is read here for its form; the settings check its range.</summary>
internal sealed record Word(string Option, string Text)
{
    // As many as there can be neurons.
    private const int MostListed = 1 << 25;

    public int Integer() => int.TryParse(Text, CultureInfo.InvariantCulture, out int value) ? value : throw Bad("a whole number below 2³¹");

    public double Number() => Finite(Text) ?? throw Bad("a number");

    /// <summary>Two numbers with a colon between them.</summary>
    public (double, double) Pair(string expected) =>
        Text.Split(':') is [var a, var b] && Finite(a) is { } first && Finite(b) is { } second ? (first, second) : throw Bad(expected);

    public (double From, double To) Window() => Pair("A:B in seconds with A before B, such as -0.1:0.3");

    /// <summary>Which of some words it is.</summary>
    public int IndexIn(string[] words)
    {
        int index = Array.IndexOf(words, Text.ToLowerInvariant());
        return index >= 0 ? index : throw Bad($"one of {string.Join(", ", words)}");
    }

    /// <summary>A number of bytes with a binary unit.</summary>
    public long Bytes() => FrontEnd.ParseBytes(Text) ?? throw Bad("a size with its unit, such as 512M or 2G");

    /// <summary>Numbers and ranges such as 2,8,10-20, in the order given. A range may run downwards.</summary>
    public IReadOnlyList<long> List() => new RangeList<long>(Ranges());

    /// <summary>The same, for numbers that must be below 2³¹.</summary>
    public IReadOnlyList<int> Integers(string expected)
    {
        var ranges = Ranges();
        bool fit = ranges.TrueForAll(range => range.First == (int)range.First && range.Last == (int)range.Last);
        return fit ? new RangeList<int>(ranges) : throw Bad(expected);
    }

    public CommandException Bad(string expected) => new($"{Option} is '{Text}', but must be {expected}.");

    private static double? Finite(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;

    private List<(long First, long Last)> Ranges()
    {
        var ranges = new List<(long, long)>();
        Int128 count = 0;
        foreach (string item in Text.Split(',', StringSplitOptions.TrimEntries))
        {
            var (first, last) = Range(item);
            count += Int128.Abs((Int128)last - first) + 1;
            if (count > MostListed)
            {
                throw Bad($"at most {MostListed:N0} numbers");
            }

            ranges.Add((first, last));
        }

        return ranges;
    }

    private (long First, long Last) Range(string item)
    {
        // A dash in the first place is a minus sign.
        int dash = item.Length > 1 ? item.IndexOf('-', 1) : -1;
        string from = dash < 0 ? item : item[..dash];
        string to = item[(dash + 1)..];
        return long.TryParse(from, CultureInfo.InvariantCulture, out long first) && long.TryParse(to, CultureInfo.InvariantCulture, out long last)
            ? (first, last)
            : throw Bad("numbers and ranges, such as 2,8,10-20");
    }
}
