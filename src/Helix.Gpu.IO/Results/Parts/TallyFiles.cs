using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.Surrogates;

namespace Helix.Gpu.IO.Results.Parts;

/// <summary>
/// The surrogate counts of rows that are under way. Each has a file, named by its number, which is replaced whole and lasts
/// until the journal has the row. It holds a head, the count for each helix, and the maxima so far.
/// </summary>
internal sealed class TallyFiles
{
    private const double LeastSeconds = 0.5, MostSeconds = 8;

    private readonly OutputPath output;
    private readonly string folder;
    private readonly long jobKey;
    private readonly Action<string> warn;
    private readonly ConcurrentDictionary<int, bool> rows = [];
    private readonly long began = Stopwatch.GetTimestamp();

    public TallyFiles(OutputPath output, long jobKey, Action<string> warn)
    {
        this.output = output;
        this.jobKey = jobKey;
        this.warn = warn;
        folder = new SavedWork(output).Tallies;
        foreach (string path in ListFiles())
        {
            if (int.TryParse(Path.GetFileName(path), NumberStyles.None, CultureInfo.InvariantCulture, out int row))
            {
                rows[row] = true;
            }
            else
            {
                SavedWork.Remove(path);
            }
        }
    }

    /// <summary>The rows that have a file.</summary>
    public ICollection<int> Rows => rows.Keys;

    /// <summary>Short at first, so that a job that is killed early again and again still gets on.</summary>
    public TimeSpan Interval =>
        TimeSpan.FromSeconds(Math.Clamp(Stopwatch.GetElapsedTime(began).TotalSeconds / 4, LeastSeconds, MostSeconds));

    /// <summary>As <see cref="ITallyStore.Restore"/>, for a row of the result.</summary>
    public int Restore(int row, TallyBasis basis, SurrogateTally tally)
    {
        if (!rows.ContainsKey(row))
        {
            return 0;
        }

        if (Read(PathOf(row), tally) is not { } head)
        {
            warn($"The counts saved inside a trial of {output.Name} are damaged, so that trial starts again.");
            return 0;
        }

        return head.Key == KeyOf(row, basis) ? (int)head.Surrogates : 0;
    }

    /// <summary>As <see cref="ITallyStore.Save"/>, for a row of the result.</summary>
    public void Save(int row, TallyBasis basis, SurrogateTally tally, int surrogates)
    {
        long key = KeyOf(row, basis);
        var head = new Head(key, surrogates, ChecksumOf(key, tally, surrogates));
        var reached = MemoryMarshal.AsBytes(tally.Reached);
        string draft = PathOf(row) + ".new";
        try
        {
            Directory.CreateDirectory(folder);
            using (var file = new PendingFile(output, draft))
            {
                file.Write(0, MemoryMarshal.AsBytes<Head>([head]));
                file.Write(Unsafe.SizeOf<Head>(), reached);
                file.Write(Unsafe.SizeOf<Head>() + reached.Length, MemoryMarshal.AsBytes(tally.Maxima[..surrogates]));
                file.Flush();
                file.IsKept = true;
            }

            File.Move(draft, PathOf(row), overwrite: true);
            rows[row] = true;
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new HelixException($"The progress of {output.Name} cannot be saved in {folder}. Check that disk and folder.", cause);
        }
    }

    public void Remove(int row)
    {
        if (rows.TryRemove(row, out _))
        {
            SavedWork.Remove(PathOf(row));
        }
    }

    public void Clear()
    {
        rows.Clear();
        SavedWork.Remove(folder);
    }

    private static ulong ChecksumOf(long key, SurrogateTally tally, int surrogates)
    {
        var hash = new XxHash3(key);
        hash.Append(MemoryMarshal.AsBytes(tally.Reached));
        hash.Append(MemoryMarshal.AsBytes(tally.Maxima[..surrogates]));
        return hash.GetCurrentHashAsUInt64();
    }

    /// <summary>Null if the file is damaged.</summary>
    private static Head? Read(string path, SurrogateTally tally)
    {
        try
        {
            using var file = SavedWork.IsPlainFile(path) ? File.OpenHandle(path) : null;
            Head head = default;
            if (file is null || !InputFile.TryRead(file, 0, MemoryMarshal.AsBytes(new Span<Head>(ref head)))
                || head.Surrogates < 1 || head.Surrogates > tally.Maxima.Length)
            {
                return null;
            }

            var reached = MemoryMarshal.AsBytes(tally.Reached);
            var maxima = MemoryMarshal.AsBytes(tally.Maxima[..(int)head.Surrogates]);
            bool isWhole = InputFile.TryRead(file, Unsafe.SizeOf<Head>(), reached)
                && InputFile.TryRead(file, Unsafe.SizeOf<Head>() + reached.Length, maxima);
            return isWhole && head.Checksum == ChecksumOf(head.Key, tally, (int)head.Surrogates) ? head : null;
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private string[] ListFiles()
    {
        try
        {
            return Directory.Exists(folder) ? Directory.GetFileSystemEntries(folder) : [];
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    private long KeyOf(int row, TallyBasis basis)
    {
        var hash = new XxHash3(jobKey + row);
        hash.Append(Encoding.UTF8.GetBytes(basis.Arithmetic));
        hash.Append(basis.Fingerprint);
        return (long)hash.GetCurrentHashAsUInt64();
    }

    private string PathOf(int row) => Path.Combine(folder, row.ToString(CultureInfo.InvariantCulture));

    /// <summary>The key stands for the job, the row and the basis.</summary>
    private readonly record struct Head(long Key, long Surrogates, ulong Checksum);
}
