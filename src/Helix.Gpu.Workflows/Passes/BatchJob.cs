using System.Text.Json.Nodes;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Recordings.Sources;
using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.Results.Claims;
using Helix.Gpu.IO.Results.Parts;
using Helix.Gpu.IO.Results.Storage;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Workflows.Summaries;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>A pass into a fingerprint result, which may be one shard of a job, and may carry on from saved work.</summary>
internal sealed class BatchJob : IDisposable
{
    private readonly TransformPlan plan;
    private readonly TransformSettings settings;
    private readonly OutputPath? path;
    private readonly Shard? shard;
    private readonly ShardShare? ownShare;
    private readonly InputStamps? stamps;
    private readonly JsonObject? identity;
    private readonly Claim? claim;
    private Journal? journal;
    private ResultWriter? writer;

    // For each trial that is still to do, its row in the result; null if all are.
    private int[]? rowsToDo;

    /// <param name="plan">Of all trials.</param>
    /// <param name="settings">The output, the shard, and whether to resume.</param>
    /// <param name="further">What else the result depends on.</param>
    public BatchJob(TransformPlan plan, TransformSettings settings, JsonObject? further = null)
    {
        this.plan = plan;
        this.settings = settings;
        path = settings.CheckOutput(plan.Trials.Files);
        if (path is null)
        {
            settings.Refuse($"without {OptionName.Output} nothing is saved", OptionName.Resume);
        }

        shard = settings.Shard is var (index, count) ? new(index, count) : null;
        ownShare = shard is null ? null : ShardShare.TryPlan(plan.Experiment, shard.Value, plan.Call.Cancellation);
        if (ownShare is not null)
        {
            (stamps, string samples) = InputStamps.Take(plan.Experiment.Files);
            identity = JobDescription.Of(plan, samples, further);
        }
        else if (settings.Resume || shard is not null)
        {
            identity = JobDescription.Of(plan, JobIdentity.OfFiles(plan.Experiment.Files, plan.Call.Cancellation), further);
        }

        claim = path?.Hold();
    }

    /// <summary>The windows that the result holds, ascending; null for all. Not for shards or saved work.</summary>
    public int[]? Only { get; init; }

    public ResultWriter Writer => writer!;

    /// <summary>The result's rows that an earlier run computed.</summary>
    public int[] ResumedRows { get; private set; } = [];

    /// <summary>When resuming, an output that already is this job's result; else null.</summary>
    public TransformResult? FindComplete()
    {
        if (!settings.Resume || !OutputPath.IsHelixResult(path!.Resolved))
        {
            return null;
        }

        using var file = new Hdf5File(path.Resolved);
        if (Part.Of(file) is not { } earlier || earlier.Shard != shard || JobIdentity.Differences(earlier.Job, identity!) is not null
            || (stamps is not null && InputStamps.Of(earlier).Times != stamps.Times))
        {
            return null;
        }

        Journal.Discard(path);
        return ResultJson.ReadFingerprints(earlier.Provenance["run"]!) with
        {
            ResumedTrials = earlier.Rows,
            WasComplete = true,
            Output = path.Name,
            Data = ResultData.Written(path.Resolved),
            Warnings = plan.Call.Warnings,
        };
    }

    /// <summary>The result's row for one of the trials that the pass computes.</summary>
    public int RowOf(int trial) => rowsToDo?[trial] ?? trial;

    /// <summary>Computes the rows that are not done yet. The result counts all, and is not yet committed.</summary>
    /// <param name="pass">Computes them.</param>
    /// <param name="beside">Also sees each batch, and writes the further datasets.</param>
    /// <param name="further">Those datasets, for a number of rows.</param>
    public TransformResult Run(TransformPass pass, IBatchSink? beside = null, Func<int, LargeDataset[]>? further = null)
    {
        // A shard may learn its share from the spikes, or be refused for them. Any other job makes sure of its output first.
        using var shardSpikes = shard is null ? null : pass.ReadSpikes(ownShare);
        int[]? share = ownShare?.Trials ?? shard?.TrialsOf(shardSpikes!.All) ?? Only;
        var windows = share is null ? plan.Experiment.Trials : plan.Experiment.Trials.Take(share);
        long[] spikeCounts = OpenResult(windows, pass.Device, further?.Invoke(windows.Count) ?? []);

        IBatchSink sink = new FingerprintSink(Writer, plan.Job, spikeCounts, rowsToDo);
        sink = BothSinks.Of(sink, beside);
        var journalSink = journal is null ? null : new JournalSink(journal, RowOf);
        sink = BothSinks.Of(sink, journalSink);
        pass.Job.Tallies?.Value = journalSink;

        bool needsOnlySums = beside is null && identity is null;
        using var sums = needsOnlySums ? pass.TryReadSums() : null;
        using var ownSpikes = sums is null && shardSpikes is null ? pass.ReadSpikes() : null;
        var run = Compute(pass, sums ?? TrialsToDo(shardSpikes ?? ownSpikes!, share), sink);
        if (ResumedRows.Length > 0)
        {
            run = run with { Trials = windows.Count, Spikes = spikeCounts.Sum() };
            WarnOfAnotherDevice(journal!.Device, run.Device);
        }

        if (run.Spikes == 0 && shard is null)
        {
            // Saved rows of zeros would only be in the way of the corrected call.
            journal?.Abandon();
            throw plan.Experiment.NoSpikeInAnyWindow();
        }

        return new(plan.Summarise(run)) { Shard = settings.Shard, ResumedTrials = ResumedRows.Length, Output = path?.Name };
    }

    /// <summary>Completes the result, and removes the saved work.</summary>
    public T Commit<T>(T result, JsonObject provenance)
        where T : TransformResult
    {
        provenance["run"] = ResultJson.Of(result);
        if (identity is not null)
        {
            Part.Describe(provenance, identity, shard, plan.Experiment.Trials.Count);
            stamps?.AddTo(provenance);
        }

        if (journal is not null)
        {
            journal.Stop();
            using var stage = plan.Call.Begin("Checking the result");
            journal.VerifyAll(stage.Report, plan.Call.Cancellation);
        }

        result = Destination.Commit(result, Writer, provenance, plan.Call);
        journal?.Dispose();
        journal = null;
        if (path is not null)
        {
            Journal.Discard(path);
        }

        return result;
    }

    public void Dispose()
    {
        journal?.Dispose();
        writer?.Dispose();
        if (writer is null)
        {
            journal?.Result.Dispose();
        }

        claim?.Dispose();
        if (journal?.Saved > 0)
        {
            string all = Wording.Count(journal.IsDone.Length, "trial");
            plan.Call.Warn($"{journal.Saved:N0} of {all} are kept. The same command carries on from there.");
        }
        else if (journal?.Tallies.Rows.Count > 0)
        {
            plan.Call.Warn("The surrogates counted so far are kept. The same command carries on from there.");
        }
    }

    /// <summary>Returns the array for the rows' spike counts, with those of any saved rows.</summary>
    private long[] OpenResult(TrialSelection windows, string device, LargeDataset[] further)
    {
        if (settings.Resume)
        {
            var job = identity!.DeepClone().AsObject();
            job["--shard"] = shard?.ToString();
            if (stamps is not null)
            {
                job["time of change of the input"] = stamps.Times;
            }

            journal = new(path!, job, windows.Count, device, plan.Call.Warn, plan.Call.Cancellation);
        }

        long[] spikeCounts = journal?.SpikeCounts ?? new long[windows.Count];
        var target = journal is null ? Destination.Open(path, plan.Resources) : new FileTarget(journal.Result);
        writer = plan.CreateResult(target, windows, spikeCounts, further);
        if (journal is not null)
        {
            using var stage = journal.Saved > 0 ? plan.Call.Begin("Checking saved work") : null;
            journal.Verify(writer, share => stage?.Report(share), plan.Call.Cancellation);
        }

        if (journal is { Saved: > 0, IsDone: var isDone })
        {
            rowsToDo = [.. Enumerable.Range(0, windows.Count).Where(row => !isDone[row])];
            ResumedRows = [.. Enumerable.Range(0, windows.Count).Where(row => isDone[row])];
        }

        return spikeCounts;
    }

    private RunSummary Compute(TransformPass pass, ISpikeSource trials, IBatchSink sink)
    {
        try
        {
            return pass.RunPart(trials, sink);
        }
        catch (HelixDeviceException)
        {
            // Counts from a device that went wrong would fail every later run too.
            journal?.Tallies.Clear();
            throw;
        }
    }

    private ISpikeSource TrialsToDo(TrialSpikes spikes, int[]? share)
    {
        int[]? trials = rowsToDo is null ? share : Array.ConvertAll(rowsToDo, row => share?[row] ?? row);
        return trials is null ? spikes.All : spikes.Only(trials);
    }

    private void WarnOfAnotherDevice(string first, string last)
    {
        if (first != last)
        {
            plan.Call.Warn($"The job began on {first} and ended on {last}. Every row is accurate, but the bits may differ from one run's.");
        }
    }
}
