using System.IO.Hashing;
using System.Text.Json.Nodes;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Results.Parts;

/// <summary>Everything that a result depends on but the device, by name. Work is joined only if all of it agrees.</summary>
internal static class JobIdentity
{
    // Past this size, reading all of the input would cost a shard more than its own share does.
    private const long MostHashedBytes = 2 * ByteSize.GiB;
    private const int Block = 1 << 20, SampledBlocks = 64;

    public static string Hash<T>(T[] values)
        where T : unmanaged => $"{XxHash128.HashToUInt128(MemoryMarshal.AsBytes(values.AsSpan())):x32}";

    /// <summary>By content, so a copy is the same input. A large file counts by its length, its time of change and a sample.</summary>
    public static string OfFiles(IEnumerable<string> paths, CancellationToken cancellation)
    {
        var hash = new XxHash128();
        byte[] block = new byte[Block];
        foreach (string path in paths)
        {
            using var file = new InputFile(path);
            bool isWhole = file.Length <= MostHashedBytes;
            long changed = isWhole ? 0 : File.GetLastWriteTimeUtc(file.Stream.SafeFileHandle).Ticks / TimeSpan.TicksPerSecond;
            hash.Append(MemoryMarshal.AsBytes<long>([file.Length, changed]));
            for (long offset = 0; offset < file.Length; offset += isWhole ? Block : file.Length / SampledBlocks)
            {
                cancellation.ThrowIfCancellationRequested();
                var part = block.AsSpan(0, (int)Math.Min(Block, file.Length - offset));
                file.Read(offset, part);
                hash.Append(part);
            }
        }

        return $"{hash.GetCurrentHashAsUInt128():x32}";
    }

    /// <summary>The names of what differs, as a list for a message; null if nothing does.</summary>
    public static string? Differences(JsonObject one, JsonObject other)
    {
        var keys = one.Concat(other).Select(entry => entry.Key).Distinct();
        string[] names = [.. keys.Where(key => one[key]?.ToJsonString() != other[key]?.ToJsonString()).Select(Shown)];
        return names.Length > 0 ? Wording.List(names) : null;
    }

    // Keys are stored as flags, whoever wrote the file.
    private static string Shown(string key) => OptionName.SpeltAsFlags ? key : key.TrimStart('-');
}
