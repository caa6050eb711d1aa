using Helix.Gpu.Analysis;
using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Fingerprints;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Runs;

internal static class ContrastRun
{
    public static ContrastResult Run(Trials trials, string label, ContrastSettings settings, Call call)
    {
        var path = settings.CheckOutput(trials.Files);
        using var claim = path?.Hold();
        using var input = new AnalysisInput(trials, label, settings, call);
        var labels = input.Labelled.Labels!;
        using var held = TestedFingerprints(trials, input, settings.Alpha, out var share);
        if (share is null)
        {
            call.Warn($"/significant_share is left out: it needs spikes and a harmonic above 0, or a file from {OptionName.Significance}.");
        }

        if (held.Sums is null)
        {
            call.Warn("/p_timing is left out: it needs spikes and a harmonic above 0.");
        }

        var contrast = Contrast(held.Fingerprints, held.Sums, input.Job, labels, new() { Compute = held.Compute }, call);
        using var writer = input.CreateResult(path, ResultWriter.Contrast, held);
        writer.Add(contrast, labels, share);

        (string, string, IReadOnlyList<int>) Describe((int First, int Second) pair, int at) =>
            (labels.Names[pair.First], labels.Names[pair.Second], contrast.Differing(at, held.Fingerprints));
        var result = new ContrastResult(input.Describe(held))
        {
            Pairs = [.. contrast.Pairs.Select(Describe)],
            Blocked = contrast.Blocked,
            Output = path?.Name,
        };
        return Destination.Commit(result, writer, Provenance.Of(call, trials, held.Run), call);
    }

    /// <summary>Timing is tested too if there are sums, which must then hold the job's harmonic, and that is above 0.</summary>
    public static Contrast Contrast(
        FingerprintSet fingerprints, HarmonicSums? sums, TransformJob? job, Labels labels, AnalysisOptions options, Call call)
    {
        if (sums is null || job is not { Harmonic: > 0 })
        {
            return call.Analyse("Contrasting", options, staged => Analysis.Contrast.Of(fingerprints, labels, staged));
        }

        double testBytes = Analysis.Contrast.Check(fingerprints, labels, testsTiming: true, options);
        using var timing = call.Analyse("Taking out spike counts", options, staged => CountFreeFingerprints(sums, job, testBytes, staged));
        return call.Analyse("Contrasting", options, staged =>
            Analysis.Contrast.WithTiming(fingerprints, timing.Fingerprints, labels, staged));
    }

    /// <summary>They stay in memory as far as their making, and then the tests, leave room.</summary>
    private static FingerprintStore CountFreeFingerprints(HarmonicSums sums, TransformJob job, double testBytes, AnalysisOptions options)
    {
        var resources = options.Resources;
        var transform = new SumsTransform(job);
        long rowBytes = 8L * job.Neurons;
        long sharedBytes = transform.TableBytes + rowBytes;
        long threadBytes = transform.BytesPerThread + 2 * rowBytes;
        resources.Require(sharedBytes + threadBytes, $"Testing the timing of {job.Neurons:N0} neurons");
        int threads = (int)Math.Clamp((resources.MemoryBytes - sharedBytes) / 2 / threadBytes, 1, resources.Threads);
        double room = resources.MemoryBytes - Math.Max(testBytes, sharedBytes + threads * threadBytes);

        var countFree = CountFreeSums.Of(sums[job.Harmonic], sums.Counts, options);
        var store = new FingerprintStore(job, countFree.Count, (long)Math.Max(0, room));
        int done = 0;
        try
        {
            transform.Run(countFree, threads, (trial, fingerprint) =>
            {
                options.Cancellation.ThrowIfCancellationRequested();
                store.Keep(trial, fingerprint);
                options.OnProgress?.Invoke((double)Interlocked.Increment(ref done) / countFree.Count);
            });
            return store;
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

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
            return input.Fingerprints(tests, [job.Harmonic]);
        }
    }
}
