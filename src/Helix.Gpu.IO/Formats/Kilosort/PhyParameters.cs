using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Helix.Gpu.IO.Containers.Files;

namespace Helix.Gpu.IO.Formats.Kilosort;

/// <summary>Phy's params.py. It is Python, and is matched, never run.</summary>
internal static partial class PhyParameters
{
    public const string FileName = "params.py";

    /// <summary>Null unless the last assignment to sample_rate is a plain positive number.</summary>
    public static double? SampleRate(string path)
    {
        using var file = new InputFile(path);
        using var text = new StreamReader(new MemoryStream(file.Head(1 << 20)), Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
        string? assigned = Assignment().Matches(text.ReadToEnd().ReplaceLineEndings("\n")).LastOrDefault()?.Groups[1].Value.Trim();
        string number = Wrapped().Replace(assigned ?? "", "$1").Replace("_", "", StringComparison.Ordinal);
        return double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double rate) && rate is > 0 and < 1e12 ? rate : null;
    }

    [GeneratedRegex(@"^sample_rate[ \t]*=([^#\n]*)", RegexOptions.Multiline)]
    private static partial Regex Assignment();

    [GeneratedRegex(@"^(?:float|int|np\.float(?:32|64))\(([^()]*)\)$")]
    private static partial Regex Wrapped();
}
