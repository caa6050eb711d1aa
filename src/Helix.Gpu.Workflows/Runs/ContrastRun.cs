using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Messages;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Runs;

internal static class ContrastRun
{
    public static ContrastResult Run(Trials trials, string label, ContrastSettings settings, Call call)
    {
        using var input = new AnalysisInput(trials, label, settings, call);
        var path = settings.CheckOutput(trials.Files);
        var labels = input.Labelled.Labels!;
        using var held = TestedFingerprints(trials, input, settings.Alpha, out var share);
        if (share is null)
        {
            call.Warn($"/significant_share is left out: it needs spikes and a harmonic above 0, or a file from {OptionName.Significance}.");
        }

        var contrast = Contrast(held.Fingerprints, labels, new() { Seed = settings.Seed, Compute = held.Compute }, call);
        using var writer = input.CreateResult(path, ResultWriter.Contrast, held);
        writer.Add(contrast, labels, share);

        (string, string, IReadOnlyList<int>) Describe((int First, int Second) pair, int at) =>
            (labels.Names[pair.First], labels.Names[pair.Second], contrast.Differing(at, held.Fingerprints));
        var result = new ContrastResult(input.Describe(held)) { Pairs = [.. contrast.Pairs.Select(Describe)], Output = path?.Name };
        return Destination.Commit(result, writer, Provenance.Of(call, trials, held.Run), call);
    }

    public static Contrast Contrast(FingerprintSet fingerprints, Labels labels, AnalysisOptions options, Call call) =>
        call.Analyse("Contrasting", options, staged => Analysis.Contrast.Of(fingerprints, labels, staged));

    /// <summary>The fingerprints, and where there are p-values the share of each label's trials in which a helix is significant. It frees the spikes.</summary>
    private static HeldFingerprints TestedFingerprints(Trials trials, AnalysisInput input, double alpha, out SignificantShare? share)
    {
        using (input)
        {
            if (input.Job is not { Harmonic: > 0 } job)
            {
                var held = input.Fingerprints();
                var file = trials.Recording.Fingerprints;
                share = file is null ? null : SignificantShare.FromFile(file, held.Fingerprints.Helices, input.Labelled, alpha);
                return held;
            }

            var counted = new SignificantShare(input.Labelled.Labels!, job.Columns, alpha);
            using var tests = new PValueSink(job, new() { Analytic = true }, (batch, trial, values) =>
            {
                int labelled = Array.BinarySearch(input.Labelled.Kept, batch.First + trial);
                if (labelled >= 0)
                {
                    counted.Add(labelled, values.Fdr);
                }
            });
            share = counted;
            return input.Fingerprints(tests);
        }
    }
}
