using Helix.Gpu.Cli.Options;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.Results.Parts;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Cli.Runs;

/// <summary>A run into a fingerprint file, which may be one shard of a job, and may carry on from saved work.</summary>
internal sealed class BatchJob : IDisposable
{
    private readonly Invocation call;
    private readonly TransformRun run;
    private readonly Shard? shard;
    private readonly bool resumes;
    private readonly JsonObject? identity;
    private Journal? journal;
    private ResultWriter? writer;
    private long[] spikeCounts = [];
    private int[]? places;

    /// <param name="call">The command line.</param>
    /// <param name="run">Of all trials.</param>
    /// <param name="path">The result.</param>
    /// <param name="options">The shard, and whether to resume.</param>
    /// <param name="settings">What else the result depends on.</param>
    public BatchJob(Invocation call, TransformRun run, OutputPath path, BatchOptions options, Action<JsonObject>? settings = null)
    {
        (this.call, this.run, Path, shard, resumes) = (call, run, path, options.Shard(call), options.Resumes(call));
        if (resumes || shard is not null)
        {
            identity = run.Identity();
            settings?.Invoke(identity);
        }
    }

    public OutputPath Path { get; }

    public ResultWriter Writer => writer!;

    /// <summary>The result's rows that an earlier run computed.</summary>
    public int[] Resumed { get; private set; } = [];

    /// <summary>Under --resume, reports an output that already is this job's result.</summary>
    public bool IsAlreadyDone()
    {
        using var file = resumes && OutputPath.IsHelixResult(Path.Resolved) ? new Hdf5File(Path.Resolved) : null;
        if (file is null || Part.Of(file) is not { } earlier || earlier.Shard != shard || JobIdentity.Differences(earlier.Job, identity!) is not null)
        {
            return false;
        }

        var summary = earlier.Provenance["run"]!.DeepClone().AsObject();
        summary["resumed_trials"] = earlier.Rows;
        Journal.Discard(Path);
        call.Reporter.Summarise(summary, $"{Path.Name} is already complete.");
        return true;
    }

    /// <summary>The result's row for one of the run's trials.</summary>
    public int RowOf(int trial) => places?[trial] ?? trial;

    /// <summary>Computes the rows that are not done yet. The summary counts all.</summary>
    /// <param name="beside">Also sees each batch, and writes the further datasets.</param>
    /// <param name="further">Those datasets, for a number of rows.</param>
    public RunSummary Run(IBatchSink? beside = null, Func<int, LargeDataset[]>? further = null)
    {
        int[]? own = shard?.TrialsOf(run.Source);
        if (own is not null)
        {
            run.Narrow(own);
        }

        int rows = run.Trials.Count;
        journal = resumes ? new(Path, WithShard(), rows, run.Device) : null;
        spikeCounts = journal?.SpikeCounts ?? new long[rows];
        writer = run.CreateResult(journal?.Result ?? new(Path), spikeCounts, further?.Invoke(rows) ?? []);
        if (journal?.Saved > 0)
        {
            places = [.. Enumerable.Range(0, rows).Where(row => !journal.IsDone[row])];
            Resumed = [.. Enumerable.Range(0, rows).Where(row => journal.IsDone[row])];
            run.Narrow(Array.ConvertAll(places, row => own?[row] ?? row));
        }

        IBatchSink sink = new FingerprintSink(writer, run.Job, spikeCounts, places);
        sink = beside is null ? sink : new BothSinks(sink, beside);
        var result = beside is null && identity is null ? run.RunForRows(sink) : run.Run(journal is null ? sink : new BothSinks(sink, new JournalSink(this)), mayBeSilent: true);
        result = Resumed.Length == 0 ? result : result with { Trials = rows, Spikes = spikeCounts.Sum() };
        if (Resumed.Length > 0 && journal!.Device != result.Device)
        {
            call.Reporter.Warn($"The job began on {journal.Device} and ended on {result.Device}. Every row is accurate, but the bits may differ from one run's.");
        }

        if (result.Spikes == 0 && shard is null)
        {
            // Saved rows of zeros would only be in the way of the corrected command.
            journal?.Abandon();
            throw run.Experiment.NoSpikeInAnyWindow();
        }

        return result;
    }

    /// <summary>Completes the file, and tells the user.</summary>
    public void Commit(RunSummary result, JsonObject summary, JsonObject provenance, params string[] lines)
    {
        (summary["shard"], summary["resumed_trials"]) = (shard?.ToString(), Resumed.Length);
        provenance["run"] = summary.DeepClone();
        if (identity is not null)
        {
            Part.Describe(provenance, identity, shard, run.Experiment.Trials.Count);
        }

        journal?.Stop();
        Writer.Commit(provenance.ToJsonString(), call.Cancellation);
        journal?.Dispose();
        journal = null;
        Journal.Discard(Path);
        call.Reporter.Summarise(
            summary,
            [$"Wrote {Path.Name}{(shard is null ? "" : $", shard {shard}")}: {run.Describe(result)}.{(Resumed.Length > 0 ? $" An earlier run had done {Resumed.Length:N0} of them." : "")}", .. lines]);
    }

    public void Dispose()
    {
        journal?.Dispose();
        ((IDisposable?)writer ?? journal?.Result)?.Dispose();
        if (journal?.Saved > 0)
        {
            call.Reporter.Warn($"{journal.Saved:N0} of {Wording.Count(spikeCounts.Length, "trial")} are kept. The same command carries on from there.");
        }
    }

    private JsonObject WithShard()
    {
        var job = identity!.DeepClone().AsObject();
        job["--shard"] = shard?.ToString();
        return job;
    }

    private sealed class JournalSink(BatchJob job) : IBatchSink
    {
        public void Write(TrialBatch batch)
        {
            for (int trial = 0; trial < batch.Count; trial++)
            {
                job.journal!.Add(job.RowOf(batch.First + trial), batch.SpikeCounts[trial]);
            }
        }
    }
}
