using System.Globalization;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Cli.Options;

/// <summary>Readers of option values. Each takes the option's name and its text.</summary>
internal static class Values
{
    public static Func<string, string, int> Integer(int least, int most) => (option, text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= least && value <= most
            ? value
            : throw Bad(option, text, $"a whole number from {least} to {most}");

    public static Func<string, string, double> Number(double least, double most) => (option, text) =>
        Finite(text) is { } value && value >= least && value <= most ? value : throw Bad(option, text, $"a number from {least} to {most}");

    public static int Seed(string option, string text) => Integer(0, int.MaxValue)(option, text);

    public static double Alpha(string option, string text) => Number(1e-300, 1)(option, text);

    /// <summary>A:B, in seconds.</summary>
    public static (double From, double To) Window(string option, string text) =>
        text.Split(':') is [var a, var b] && Finite(a) is { } from && Finite(b) is { } to && new Window(from, to).IsValid
            ? (from, to)
            : throw Bad(option, text, "A:B in seconds with A before B, such as -0.1:0.3");

    public static (double Width, double Step) Sliding(string option, string text) =>
        text.Split(':') is [var a, var b] && Finite(a) is >= 1e-6 and double width && Finite(b) is >= 1e-6 and double step
            ? (width, step)
            : throw Bad(option, text, "WIDTH:STEP in seconds, each at least 1e-6, such as 0.2:0.05");

    /// <summary>A number of bytes with a binary unit.</summary>
    public static long Bytes(string option, string text)
    {
        string size = text.Trim().ToUpperInvariant();
        size = size.EndsWith("IB", StringComparison.Ordinal) ? size[..^2] : size.EndsWith('B') ? size[..^1] : size;
        int power = size.Length > 1 ? "KMGT".IndexOf(size[^1], StringComparison.Ordinal) + 1 : 0;
        return power > 0 && Finite(size[..^1]) * (1L << (10 * power)) is >= 1 and < 1e18 and double bytes
            ? (long)bytes
            : throw Bad(option, text, "a size with its unit, such as 512M or 2G");
    }

    /// <summary>Numbers and ranges such as 2,8,10-20, in the order given. A range may run downwards.</summary>
    public static long[] List(string option, string text)
    {
        var values = new List<long>();
        foreach (string item in text.Split(',', StringSplitOptions.TrimEntries))
        {
            int dash = item.Length > 1 ? item.IndexOf('-', 1) : -1;
            if (!long.TryParse(dash < 0 ? item : item[..dash], CultureInfo.InvariantCulture, out long first)
                || !long.TryParse(item[(dash + 1)..], CultureInfo.InvariantCulture, out long last))
            {
                throw Bad(option, text, "numbers and ranges, such as 2,8,10-20");
            }

            if (Int128.Abs((Int128)last - first) + values.Count >= Limits.Neurons)
            {
                throw Bad(option, text, $"at most {Limits.Neurons:N0} numbers");
            }

            for (long step = 0; step <= Math.Abs(last - first); step++)
            {
                values.Add(last >= first ? first + step : first - step);
            }
        }

        return [.. values];
    }

    public static double? Finite(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;

    public static HelixInputException Bad(string option, string text, string expected) => new($"{option} is '{text}', but must be {expected}.");
}
