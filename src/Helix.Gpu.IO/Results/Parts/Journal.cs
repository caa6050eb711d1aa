using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Results.Parts;

/// <summary>
/// Which rows of an unfinished result are safely on disk. Its first line is the job as JSON. Records follow, each appended
/// only after its row was flushed, so whatever a kill or a power cut leaves of it is true.
/// </summary>
internal sealed class Journal : IDisposable
{
    private const int FirstWait = 250, LongestWait = 10_000;

    private readonly PendingFile file;
    private readonly List<Record> waiting = [];
    private readonly ManualResetEventSlim ended = new();
    private readonly Thread saver;
    private long length;
    private HelixException? failure;

    /// <param name="path">The result.</param>
    /// <param name="job">Its identity. Work that was saved under another is refused.</param>
    /// <param name="rows">In the result.</param>
    /// <param name="device">What computes now.</param>
    public Journal(OutputPath path, JsonObject job, int rows, string device)
    {
        SpikeCounts = new long[rows];
        IsDone = new bool[rows];
        file = new(path, JournalPath(path));
        try
        {
            Device = Load(path, job) ?? Begin(path, job, device);
            Result = new(path, DataPath(path)) { IsKept = Saved > 0 };
            file.IsKept = Saved > 0;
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

    public bool[] IsDone { get; }

    /// <summary>Of the rows that are done.</summary>
    public long[] SpikeCounts { get; }

    /// <summary>What the job began on.</summary>
    public string Device { get; }

    /// <summary>Rows that a kill would not lose.</summary>
    public int Saved { get; private set; }

    /// <summary>Removes the saved work for a result, once that is complete.</summary>
    public static void Discard(OutputPath path) => Array.ForEach(Array.FindAll([JournalPath(path), DataPath(path)], File.Exists), File.Delete);

    /// <summary>Call from any thread, once all of a row has been written.</summary>
    public void Add(int row, long spikes)
    {
        lock (waiting)
        {
            if (failure is not null)
            {
                throw failure;
            }

            waiting.Add(new(row + 1L, spikes, Record.Seal(row + 1L, spikes)));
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
        file.IsKept = Result.IsKept = false;
    }

    public void Dispose()
    {
        Stop();
        file.Dispose();
        ended.Dispose();
    }

    private static string DataPath(OutputPath path) =>
        Path.Combine(Path.GetDirectoryName(path.Resolved)!, $".helix-{Path.GetFileName(path.Resolved)}.partial");

    private static string JournalPath(OutputPath path) => Path.ChangeExtension(DataPath(path), ".journal");

    private static JsonObject? Parse(ReadOnlySpan<byte> line)
    {
        try
        {
            return JsonNode.Parse(line) as JsonObject;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>The device of the saved work; null if there is none.</summary>
    private string? Load(OutputPath path, JsonObject job)
    {
        byte[] head = new byte[Math.Min(file.Stream.Length, 1 << 16)];
        file.Read(0, head);
        length = Array.IndexOf(head, (byte)'\n') + 1;
        bool hasRows = File.Exists(DataPath(path)) && file.Stream.Length - length >= Unsafe.SizeOf<Record>();
        if (!hasRows || Parse(head.AsSpan(0, (int)length)) is not { } header || header["job"] is not JsonObject saved)
        {
            return null;
        }

        if (JobIdentity.Differences(saved, job) is { } different)
        {
            throw new HelixInputException(
                $"The work saved for {path.Name} was done with another {different}. "
                + $"Give the same as then, or start again: leave {OptionName.Resume} out, or delete {JournalPath(path)}.");
        }

        var records = new Record[Math.Min((file.Stream.Length - length) / Unsafe.SizeOf<Record>(), IsDone.Length)];
        file.Read(length, MemoryMarshal.AsBytes(records.AsSpan()));
        foreach (var (place, spikes, check) in records)
        {
            if (place < 1 || place > IsDone.Length || check != Record.Seal(place, spikes))
            {
                break;
            }

            Saved += IsDone[place - 1] ? 0 : 1;
            IsDone[place - 1] = true;
            SpikeCounts[place - 1] = spikes;
            length += Unsafe.SizeOf<Record>();
        }

        file.Write(stream => stream.SetLength(length));
        return $"{header["device"]}";
    }

    private string Begin(OutputPath path, JsonObject job, string device)
    {
        byte[] header = Encoding.UTF8.GetBytes(new JsonObject { ["job"] = job.DeepClone(), ["device"] = device }.ToJsonString() + "\n");
        file.Write(stream => stream.SetLength(0));
        file.Write(0, header);
        file.Flush();
        File.Delete(DataPath(path));
        length = header.Length;
        return device;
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
        Record[] records;
        lock (waiting)
        {
            records = [.. waiting];
            waiting.Clear();
        }

        if (records.Length > 0)
        {
            Result.Flush();
            file.Write(length, MemoryMarshal.AsBytes(records.AsSpan()));
            file.Flush();
            length += (long)records.Length * Unsafe.SizeOf<Record>();
            Saved += records.Length;
            file.IsKept = Result.IsKept = true;
        }
    }

    /// <summary>A row, from 1, and its spikes. The check tells a whole record from a torn one.</summary>
    private readonly record struct Record(long Place, long Spikes, ulong Check)
    {
        public static ulong Seal(long place, long spikes) => System.IO.Hashing.XxHash3.HashToUInt64(MemoryMarshal.AsBytes<long>([place, spikes]));
    }
}
