using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;
using Helix.Gpu.Report.Page;

namespace Helix.Gpu.Workflows.Summaries;

/// <summary>The analyses' summaries in words.</summary>
internal static class AnalysisText
{
    private const int MostPairs = 30;

    public static List<string> Of(AnalysisResult result) => result switch
    {
        CompareResult comparison => Compare(comparison),
        DecodeResult decoding => Decode(decoding),
        ContrastResult contrast => Contrast(contrast),
        PathsResult paths => Paths(paths),
        AnalyzeResult { Report: null } report => [.. report.Sentences],
        AnalyzeResult report => [.. report.Sentences, $"Wrote {report.Report}, with {Wording.Count(report.Figures.Count, "figure")}."],
        _ => throw new ArgumentOutOfRangeException(nameof(result)),
    };

    private static List<string> Compare(CompareResult result)
    {
        string clusters = $"{Wording.Count(result.TrialCount, "trial")} in {Wording.Count(result.ClusterCount, "cluster")}, on {result.DistanceDevice}.";
        if (result.Misclustered is not { } misclustered)
        {
            return [ResultText.Wrote(result, clusters)];
        }

        string ratio = result.DistanceRatio?.ToString("G3", null) ?? "unbounded";
        string tested = result.DistanceRatioP is { } p ? $" ({Numbers.P(p)})" : "";
        return [ResultText.Wrote(result, $"{clusters} {misclustered:N0} lie in another label's cluster; the distance ratio is {ratio}{tested}.")];
    }

    private static List<string> Decode(DecodeResult result)
    {
        List<string> lines = [$"{Wording.Count(result.TrialCount, result.Analysed.RowNoun)}: {Scores(result)}."];
        lines.AddRange(result.Method == DecodeMethod.Multiscale ? Tests(result) : [Advice(result)]);

        AddParagraph(lines, ConfusionTable(result));
        AddParagraph(lines, [.. result.Windows.Select(window => $"The window from {window.TimeInTrial} s: {Scores(window.Result)}.")]);
        AddParagraph(lines, [.. result.Epochs.Select(epoch => $"Epoch {epoch.Name}: {Scores(epoch.Result)}.")]);
        return lines;
    }

    private static string Advice(DecodeResult result)
    {
        string multiscale = OptionName.Method.SetTo("multiscale", "DecodeMethod.Multiscale");
        return result.Run is null
            ? $"Give the spikes to see the baseline from spike counts alone, and to use {multiscale}."
            : $"{multiscale} uses all time scales, usually decodes better, and tests whether timing adds to spike counts.";
    }

    private static List<string> Tests(DecodeResult result)
    {
        var (low, high) = result.Interval!.Value;
        List<string> lines = [$"The 95 % interval is {100 * low:0.0} to {high:0.0 %}. That the labels do not differ: {Numbers.P(result.LabelP!.Value)}."];
        if (result.TimingP is { } p)
        {
            var byHarmonic = result.Harmonics.Select(each => $"{each.Harmonic}: {each.P:G2}");
            lines.Add($"That timing adds nothing to spike counts: {Numbers.P(p)}. By harmonic, corrected: {Wording.List(byHarmonic)}.");
        }

        return lines;
    }

    private static void AddParagraph(List<string> lines, string[] paragraph)
    {
        if (paragraph.Length > 0)
        {
            lines.Add("");
            lines.AddRange(paragraph);
        }
    }

    private static string[] ConfusionTable(DecodeResult result)
    {
        var labels = result.Labels!;
        string[] header = ["true \\ predicted", .. labels];
        var rows = result.Confusion.Select(string[] (counts, label) => [labels[label], .. counts.Select(count => $"{count}")]);
        return AlignedTable.Lines([header, .. rows]);
    }

    private static string Scores(DecodeResult result)
    {
        string counts = result.RateAccuracy is { } accuracy ? $", spike counts alone {accuracy:0.0 %}" : "";
        string permuted = result.P is { } p ? $", permutation p = {p:G2}" : "";
        return $"accuracy {result.Accuracy:0.0 %} (balanced {result.BalancedAccuracy:0.0 %}), chance {result.Chance:0.0 %}{counts}{permuted}";
    }

    private static List<string> Contrast(ContrastResult result)
    {
        string written = result.Output is null ? "" : $"Wrote {result.Output}. ";
        List<string> lines = [$"{written}The helices whose mean differs, corrected for all helices and pairs:"];
        lines.AddRange(result.Pairs.Take(MostPairs).Select(pair => $"  {pair.First} and {pair.Second}: {Wording.List(pair.Helices, 12)}"));
        if (result.Pairs.Count > MostPairs)
        {
            lines.Add("  …");
        }

        return lines;
    }

    private static List<string> Paths(PathsResult result)
    {
        if (result.MisclusteredRows.Count == 0)
        {
            return ["No trial lies in another label's cluster, so there is nothing to test."];
        }

        string strays = $"{Wording.Count(result.MisclusteredRows.Count, "trial")} of {result.TrialCount:N0} lie in another label's cluster.";
        string distances = $"Their paths are {result.ToPredicted:G3} from that label's and {result.ToTrue:G3} from their own ({Numbers.P(result.P ?? 1)}).";
        return [$"{strays} {distances} Correctly clustered trials are {result.Baseline:G3} apart."];
    }
}
