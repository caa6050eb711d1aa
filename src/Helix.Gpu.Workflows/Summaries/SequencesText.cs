using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows.Summaries;

/// <summary>A search for sequences in words.</summary>
internal static class SequencesText
{
    private const int MostLabels = 12;

    public static List<string> Of(SequencesResult result)
    {
        List<string> lines = [ResultText.Wrote(result, Headline(result))];
        if (result.Sequences.Count == 0)
        {
            lines.Add(WhyNone(result));
        }
        else
        {
            lines.AddRange(["", .. Table(result), ""]);
            if (result.Labels is { } labels)
            {
                lines.Add($"Seconds searched by label: {ByLabel(labels, label => $"{result.SecondsByLabel![label]:#,0.##}")}.");
            }

            lines.Add($"Each p is from held-out time, and corrected for {Wording.Count(result.Candidates, "candidate")}.");
        }

        if (result.Tables is [var neurons, var events, ..])
        {
            string options = $"{OptionName.Neurons.Flag} {neurons} {OptionName.Table.Flag} {events}";
            lines.Add($"Wrote {result.Tables.Count} tables. Sequence 0 is one helix with {options}");
        }

        if (result.Figure is not null)
        {
            lines.Add($"Wrote {result.Figure}.");
        }

        return lines;
    }

    private static string Headline(SequencesResult result)
    {
        string found = result.Sequences.Count == 0 ? "No sequence was found" : Wording.Count(result.Sequences.Count, "sequence");
        string trials = result.TrialCount is { } count ? $" of {Wording.Count(count, "trial")}" : "";
        string neurons = Wording.Count(result.NeuronCount, "neuron");
        return $"{found} in {result.Seconds:#,0.##} s{trials}, with {neurons} and {Wording.Count(result.SpikeCount, result.EventNoun)}.";
    }

    private static string WhyNone(SequencesResult result)
    {
        string candidates = Wording.Count(result.Candidates, "candidate");
        string tested = result.Candidates == 0
            ? "There was no candidate to test."
            : $"Of {candidates}, none passed on held-out time at the level {result.Alpha}; the best has p = {result.P:G2}.";
        return $"{tested} A sequence much shorter or longer than {result.Duration} s needs another duration.";
    }

    private static string[] Table(SequencesResult result)
    {
        string[] header = ["sequence", "neurons", "span (s)", "p", "events"];
        return AlignedTable.Lines([header, .. result.Sequences.Select((sequence, index) => Row(sequence, index, result.Labels))]);
    }

    private static string[] Row(FoundSequence sequence, int index, IReadOnlyList<string>? labels)
    {
        double span = sequence.Members[^1].Lag - sequence.Members[0].Lag;
        string byLabel = labels is null ? "" : $" ({ByLabel(labels, label => $"{sequence.EventsByLabel![label]:N0}")})";
        return [$"{index}", $"{sequence.Members.Count:N0}", $"{span:G3}", $"{sequence.P:G2}", $"{sequence.Events.Count:N0}{byLabel}"];
    }

    private static string ByLabel(IReadOnlyList<string> labels, Func<int, string> valueOf) =>
        Wording.List(labels.Select((name, label) => $"{name}: {valueOf(label)}"), MostLabels);
}
