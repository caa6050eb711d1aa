using System.IO.Hashing;
using System.Text.Json.Nodes;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Results.Parts;

/// <summary>
/// Which rows of an unfinished result are on disk, and their checksums. A row is entered only after it was flushed,
/// and is used only if it still has its checksum.
/// </summary>
internal sealed class Journal : IDisposable
{
    private const int FirstWait = 250, LongestWait = 10_000, HeaderSlack = 1 << 16;

    private readonly OutputPath path;
    private readonly SavedWork names;
    private readonly Action<string> warn;
    private readonly PendingFile file;
    private readonly JournalFile records;
    private readonly JournalHeader own;
    private readonly ulong[] checksums;
    private readonly List<JournalEntry> waiting = [];
    private readonly ManualResetEventSlim ended = new();
    private readonly Thread saver;
    private JournalHeader header;
    private RowChecksums? written;
    private bool isDamaged;
    private HelixException? failure;

    /// <param name="path">The result.</param>
    /// <param name="job">Its identity. Work that was saved under another is refused.</param>
    /// <param name="rows">In the result.</param>
    /// <param name="device">What computes now.</param>
    /// <param name="warn">Is told of saved work that cannot be used.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public Journal(OutputPath path, JsonObject job, int rows, string device, Action<string> warn, CancellationToken cancellation)
    {
        this.path = path;
        this.warn = warn;
        names = new(path);
        SpikeCounts = new long[rows];
        IsDone = new bool[rows];
        checksums = new ulong[rows];
        header = own = new(job, device);
        long jobKey = (long)XxHash3.HashToUInt64((own with { Device = "" }).ToLine());

        using var claim = new PendingFile(path);
        names.RemoveStrangers();
        file = new(path, names.Journal);
        try
        {
            records = new(file, jobKey);
            Tallies = new(path, jobKey, warn);
            Load(cancellation);
            if (Saved == 0)
            {
                records.Rewrite(header = own, []);
                SavedWork.Remove(names.Rows);
            }

            Result = new(path, names.Rows);
            KeepWhatIsSaved();
        }
        catch
        {
            file.Dispose();
            throw;
        }

        saver = new(SaveNowAndThen) { IsBackground = true };
        saver.Start();
    }

    /// <summary>The unfinished result. Its writer disposes it, after the journal.</summary>
    public PendingFile Result { get; }

    /// <summary>Progress inside the rows that are not done.</summary>
    public TallyFiles Tallies { get; }

    /// <summary>By an earlier run. To be believed only after <see cref="Verify"/>.</summary>
    public bool[] IsDone { get; }

    /// <summary>Of the rows that are done.</summary>
    public long[] SpikeCounts { get; }

    /// <summary>What the job began on.</summary>
    public string Device => header.Device;

    /// <summary>Rows that a kill would not lose.</summary>
    public int Saved { get; private set; }

    /// <summary>Removes the saved work for a result, once that is complete.</summary>
    public static void Discard(OutputPath path)
    {
        if (new SavedWork(path) is { Exists: true } work)
        {
            using var claim = new PendingFile(path);
            work.RemoveAll();
        }
    }

    /// <summary>Forgets the saved rows that fail their checksums, and takes those of new rows. Call before any is written.</summary>
    public void Verify(ResultWriter writer, Action<double> progress, CancellationToken cancellation)
    {
        written = writer.KeepChecksums(checksums);
        int entered = Saved;
        foreach (int row in written.FindChanged(row => IsDone[row], progress, cancellation))
        {
            (IsDone[row], SpikeCounts[row], checksums[row]) = (false, 0, 0);
            Saved--;
        }

        if (isDamaged || Saved < entered)
        {
            warn($"The work saved for {path.Name} is damaged. What is intact is kept ({Wording.Count(Saved, "trial")}), "
                + "and the rest is computed again.");
            header = Saved > 0 ? header : own;
            records.Rewrite(header, Enumerable.Range(0, IsDone.Length).Where(row => IsDone[row]).Select(EntryOf));
            KeepWhatIsSaved();
        }

        foreach (int row in Tallies.Rows.Where(row => row >= IsDone.Length || IsDone[row]))
        {
            Tallies.Remove(row);
        }
    }

    /// <summary>Throws unless every row still is as it was computed. Call after <see cref="Stop"/>, just before the commit.</summary>
    public void VerifyAll(Action<double> progress, CancellationToken cancellation)
    {
        int changed = written!.FindChanged(_ => true, progress, cancellation).Count();
        changed = HasItsName() ? changed : IsDone.Length;
        if (changed > 0)
        {
            Saved = Math.Max(0, Saved - changed);
            throw new HelixException(
                $"{path.Name} was not written: {Wording.Count(changed, "trial")} in {names.Rows} changed while the job ran. "
                + "Give the same command again, which computes what is damaged.");
        }
    }

    /// <summary>Call from any thread, once all of a row has been written.</summary>
    public void Add(int row, long spikes)
    {
        lock (waiting)
        {
            if (failure is not null)
            {
                throw failure;
            }

            waiting.Add(new(row, spikes, checksums[row]));
        }
    }

    /// <summary>Saves the last rows. Call before the result is committed or given up.</summary>
    public void Stop()
    {
        ended.Set();
        saver.Join();
    }

    /// <summary>Keeps nothing after all.</summary>
    public void Abandon()
    {
        Stop();
        Saved = 0;
        Tallies.Clear();
        KeepWhatIsSaved();
    }

    public void Dispose()
    {
        Stop();
        KeepWhatIsSaved();
        file.Dispose();
        ended.Dispose();
    }

    private JournalEntry EntryOf(int row) => new(row, SpikeCounts[row], checksums[row]);

    private void KeepWhatIsSaved()
    {
        Result.IsKept = Saved > 0;
        file.IsKept = Saved > 0 || Tallies.Rows.Count > 0;
    }

    /// <summary>Rows are read through the open file, but it is the name that is published. A mark shows that they are one.</summary>
    private bool HasItsName()
    {
        // The superblock takes this place later.
        byte[] mark = Guid.NewGuid().ToByteArray(), found = new byte[mark.Length];
        Result.Write(0, mark);
        try
        {
            const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;
            using var named = SavedWork.IsPlainFile(names.Rows) ? File.OpenHandle(names.Rows, share: Shared) : null;
            return named is not null && InputFile.TryRead(named, 0, found) && found.AsSpan().SequenceEqual(mark);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private void Load(CancellationToken cancellation)
    {
        if (records.ReadHeader(own.ToLine().Length + HeaderSlack) is not { } saved)
        {
            isDamaged = file.Stream.Length > 0;
            return;
        }

        if (!records.HasRecords && Tallies.Rows.Count == 0)
        {
            return;
        }

        if (JobIdentity.Differences(saved.Job, own.Job) is { } different)
        {
            throw new HelixInputException(
                $"The work saved for {path.Name} was done with another {different}. "
                + $"Give the same as then, or start again: leave {OptionName.Resume} out, or delete {names.Journal}.");
        }

        if (!saved.HasChecksums)
        {
            warn($"An earlier release saved the work for {path.Name} without checksums, so its trials are computed again.");
            return;
        }

        header = saved;
        foreach (var entry in records.ReadEntries(IsDone.Length, cancellation))
        {
            if (entry is not var (row, spikes, checksum) || IsDone[row])
            {
                isDamaged = true;
                continue;
            }

            (IsDone[row], SpikeCounts[row], checksums[row]) = (true, spikes, checksum);
            Saved++;
        }
    }

    private void SaveNowAndThen()
    {
        try
        {
            for (int wait = FirstWait; !ended.Wait(wait); wait = Math.Min(wait * 3 / 2, LongestWait))
            {
                Save();
            }

            Save();
        }
        catch (HelixException cause)
        {
            Volatile.Write(ref failure, cause);
        }
    }

    private void Save()
    {
        JournalEntry[] entries;
        lock (waiting)
        {
            entries = [.. waiting];
            waiting.Clear();
        }

        if (entries.Length > 0)
        {
            Result.Flush();
            records.Append(entries);
            Saved += entries.Length;
            Array.ForEach(entries, entry => Tallies.Remove((int)entry.Row));
            KeepWhatIsSaved();
        }
    }
}
