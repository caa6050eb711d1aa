using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Report.Page;

/// <summary>Numbers as the page's sentences give them.</summary>
internal static class Numbers
{
    /// <summary>The least p of a resampling test is only a bound.</summary>
    public static string P(double p) => p <= 1.0 / (1 + Resampling.Draws) ? "p ≤ 0.001" : $"p = {p:G2}";

    /// <summary>An accuracy, and beside it the balanced one if the labels are of unequal size.</summary>
    public static string Accuracy(Decoding decoding)
    {
        string plain = $"{decoding.Accuracy:0.0 %}";
        return AreUnequal(decoding) ? $"{plain} (balanced {decoding.BalancedAccuracy:0.0 %})" : plain;
    }

    public static string Chance(Decoding decoding)
    {
        string plain = $"{decoding.Chance:0.0 %}";
        return AreUnequal(decoding) ? $"{plain} (balanced {1.0 / decoding.Confusion.Count:0.0 %})" : plain;
    }

    /// <summary>Ascending numbers, with runs of three or more as ranges.</summary>
    public static string Ranges(IEnumerable<int> numbers)
    {
        var runs = numbers.Index().GroupBy(entry => entry.Item - entry.Index, entry => entry.Item);
        return Wording.List(runs.Select(run => run.Count() > 2 ? $"{run.First()} to {run.Last()}" : string.Join(", ", run)));
    }

    private static bool AreUnequal(Decoding decoding) => decoding.Confusion.Select(row => row.Sum()).Distinct().Count() > 1;
}
