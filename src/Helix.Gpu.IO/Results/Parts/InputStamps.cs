using System.IO.Hashing;
using System.Text.Json.Nodes;
using Helix.Gpu.IO.Containers.Files;

namespace Helix.Gpu.IO.Results.Parts;

/// <summary>
/// How a shard that reads only its share knows its input: by samples, and by when its large files last changed.
/// Only if parts differ in those times, as they do on copies, are the files read whole, when they are merged.
/// </summary>
internal sealed class InputStamps
{
    private const string Key = "input_files";
    private const int Block = 1 << 14, SampledBlocks = 64;

    private readonly (string Path, long Changed)[] files;

    private InputStamps((string Path, long Changed)[] files) => this.files = files;

    /// <summary>Equal for the same files, wherever they are mounted.</summary>
    public string Times => string.Join(' ', files.Select(file => file.Changed));

    /// <summary>The hash is of the lengths, the samples, and all of each small file.</summary>
    public static (InputStamps Stamps, string Hash) Take(IEnumerable<string> paths)
    {
        var hash = new XxHash128();
        var large = new List<(string, long)>();
        byte[] block = new byte[Block];
        foreach (string path in paths)
        {
            using var file = new InputFile(path);
            hash.Append(BitConverter.GetBytes(file.Length));
            long step = Math.Max(Block, file.Length / SampledBlocks);
            for (long offset = 0; offset < file.Length; offset += step)
            {
                var sample = block.AsSpan(0, (int)Math.Min(Block, file.Length - offset));
                file.Read(offset, sample);
                hash.Append(sample);
            }

            if (step > Block)
            {
                large.Add((Path.GetFullPath(path), ChangeOf(file)));
            }
        }

        return (new([.. large]), $"{hash.GetCurrentHashAsUInt128():x32}");
    }

    /// <summary>Empty for a part whose shard read all of its input.</summary>
    public static InputStamps Of(Part part)
    {
        (string, long) Parse(JsonNode? entry) =>
            entry is JsonArray and [JsonValue name, JsonValue time]
            && name.TryGetValue(out string? path) && time.TryGetValue(out long changed)
                ? (path, changed)
                : throw new HelixInputException($"{part.Path} is damaged: its provenance names no input. Compute that shard again.");

        return new([.. (part.Provenance["shard"]?[Key] as JsonArray ?? []).Select(Parse)]);
    }

    /// <summary>Refuses parts whose inputs changed at different times, unless those are still there and have the same content.</summary>
    public static void RequireOneInput(Part[] parts, CancellationToken cancellation)
    {
        var commonestFirst = parts.GroupBy(part => Of(part).Times).OrderByDescending(alike => alike.Count());
        Part[] distinct = [.. commonestFirst.Select(alike => alike.First())];
        string? usual = distinct.Length > 1 ? Of(distinct[0]).ContentHash(cancellation) : null;
        foreach (var part in distinct[1..])
        {
            if (usual is null || Of(part).ContentHash(cancellation) != usual)
            {
                throw new HelixInputException(
                    $"{part.Path} is not of the same job as {distinct[0].Path}: it is of another input, "
                    + "or of a copy that is no longer there to be compared. Compute it again on the same file, or on a copy made with cp -p.");
            }
        }
    }

    /// <summary>For a provenance that describes its shard.</summary>
    public void AddTo(JsonObject provenance) =>
        provenance["shard"]![Key] = new JsonArray([.. files.Select(file => new JsonArray(file.Path, file.Changed))]);

    private static long ChangeOf(InputFile file) => File.GetLastWriteTimeUtc(file.Stream.SafeFileHandle).Ticks;

    private static bool IsUnchanged((string Path, long Changed) stamp)
    {
        using var file = File.Exists(stamp.Path) ? new InputFile(stamp.Path) : null;
        return file is not null && ChangeOf(file) == stamp.Changed;
    }

    private string? ContentHash(CancellationToken cancellation) =>
        Array.TrueForAll(files, IsUnchanged) ? JobIdentity.OfFiles(files.Select(file => file.Path), cancellation) : null;
}
