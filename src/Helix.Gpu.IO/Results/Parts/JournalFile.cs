using System.IO.Hashing;

namespace Helix.Gpu.IO.Results.Parts;

/// <summary>A finished row: its spikes, and its entry in <see cref="RowChecksums"/>.</summary>
internal readonly record struct JournalEntry(long Row, long Spikes, ulong Checksum);

/// <summary>A journal's bytes: the header's line, then records of one size. Each is sealed on its own.</summary>
/// <param name="file">Its owner disposes it.</param>
/// <param name="jobKey">Goes into every seal, so that another job's records do not pass.</param>
internal sealed class JournalFile(PendingFile file, long jobKey)
{
    private const int RecordBytes = 32, RecordsAtOnce = 2048;

    private long length;

    /// <summary>Whether anything follows the line that <see cref="ReadHeader"/> read.</summary>
    public bool HasRecords => file.Stream.Length > length;

    /// <summary>Null if it is damaged or missing.</summary>
    public JournalHeader? ReadHeader(int mostBytes)
    {
        byte[] head = new byte[Math.Min(file.Stream.Length, mostBytes)];
        file.Read(0, head);
        length = Array.IndexOf(head, (byte)'\n') + 1;
        return JournalHeader.Parse(head.AsSpan(0, (int)length));
    }

    /// <summary>What follows the header, with null for a record that is damaged or torn. A row has at most one.</summary>
    public IEnumerable<JournalEntry?> ReadEntries(int rows, CancellationToken cancellation)
    {
        long bytes = file.Stream.Length - length;
        long count = Math.Min(bytes / RecordBytes, rows);
        var records = new Record[RecordsAtOnce];
        for (long first = 0; first < count; first += RecordsAtOnce)
        {
            cancellation.ThrowIfCancellationRequested();
            int some = (int)Math.Min(RecordsAtOnce, count - first);
            file.Read(length + first * RecordBytes, MemoryMarshal.AsBytes(records.AsSpan(0, some)));
            foreach (var (entry, seal) in records.Take(some))
            {
                yield return seal == SealOf(entry) && entry.Row >= 0 && entry.Row < rows ? entry : null;
            }
        }

        if (bytes != count * RecordBytes)
        {
            yield return null;
        }

        length += count * RecordBytes;
    }

    /// <summary>Replaces all that it holds. A kill on the way may lose entries, but cannot forge one.</summary>
    public void Rewrite(JournalHeader header, IEnumerable<JournalEntry> entries)
    {
        byte[] line = header.ToLine();
        file.Write(0, line);
        length = line.Length;
        Write(entries);
        file.Write(stream => stream.SetLength(length));
        file.Flush();
    }

    public void Append(IEnumerable<JournalEntry> entries)
    {
        Write(entries);
        file.Flush();
    }

    private void Write(IEnumerable<JournalEntry> entries)
    {
        foreach (var records in entries.Select(entry => new Record(entry, SealOf(entry))).Chunk(RecordsAtOnce))
        {
            file.Write(length, MemoryMarshal.AsBytes(records.AsSpan()));
            length += records.Length * RecordBytes;
        }
    }

    private ulong SealOf(JournalEntry entry) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes<JournalEntry>([entry]), jobKey);

    private readonly record struct Record(JournalEntry Entry, ulong Seal);
}
