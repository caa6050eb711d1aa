using System.Text.Json;
using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Containers.Npy;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats.SpikeInterface;

/// <summary>spikes.npy, whose records give each spike's sample, the position of its unit, and its segment.</summary>
internal static class SortingFolder
{
    public const string InfoFile = "numpysorting_info.json";

    private const int MostSegments = 1 << 16;
    private const int Step = 1 << 13;

    public static SortingRecording Open(string path, string folder, SourceOptions options)
    {
        string infoPath = Path.Combine(folder, InfoFile);
        string spikesPath = Path.Combine(folder, "spikes.npy");
        var (units, rate, segments) = ReadInfo(infoPath);
        string[] names = [.. Enumerable.Range(0, segments).Select(segment => $"{segment}")];
        int chosen = Array.IndexOf(names, SortingRecording.ChooseSegment(path, names, options));

        var file = new NpyFile(spikesPath);
        Spool keptSamples = new(options.MemoryBytes / 2), keptPositions = new(options.MemoryBytes / 2);
        IDisposable[] storage = [file, keptSamples, keptPositions];
        try
        {
            var samples = file.Array.Field("sample_index");
            var positions = file.Array.Field("unit_index");
            CheckSegments(file.Array.Field("segment_index"), segments, options.Cancellation);
            if (segments > 1)
            {
                samples = Keep(samples, file.Array.Field("segment_index"), chosen, keptSamples, options.Cancellation);
                positions = Keep(positions, file.Array.Field("segment_index"), chosen, keptPositions, options.Cancellation);
            }

            var ids = SorterIds.Mapped(positions, position => units.IdAt(position, positions.Place));
            return new(path, [spikesPath, infoPath], units, rate, samples, ids)
            {
                Storage = storage,
                StorageBytes = keptSamples.MemoryBytes + keptPositions.MemoryBytes,
            };
        }
        catch
        {
            Array.ForEach(storage, part => part.Dispose());
            throw;
        }
    }

    private static (SortingUnits Units, double? Rate, int Segments) ReadInfo(string path)
    {
        using var file = new InputFile(path);
        try
        {
            using var document = JsonDocument.Parse(file.Stream);
            var info = document.RootElement;
            string[] names = [.. info.GetProperty("unit_ids").EnumerateArray().Select(id => id.ToString())];
            bool hasRate = info.TryGetProperty("sampling_frequency", out var rate) && rate.ValueKind == JsonValueKind.Number;
            int segments = info.TryGetProperty("num_segments", out var count) ? count.GetInt32() : 1;
            return segments is >= 1 and <= MostSegments
                ? (new(names, path), hasRate ? rate.GetDouble() : null, segments)
                : throw new HelixInputException(
                    $"{path} gives {segments:N0} segments, but there can be 1 to {MostSegments:N0}. Save the sorting again.");
        }
        catch (Exception cause) when (cause is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new HelixInputException(
                $"{path} is not JSON with a list of unit_ids and a whole num_segments. Save the sorting again.", cause);
        }
    }

    private static void CheckSegments(NumberArray segmentOf, int segments, CancellationToken cancellation)
    {
        var reader = segmentOf.OpenReader();
        long[] buffer = new long[Step];
        for (long first = 0; first < segmentOf.Length; first += Step)
        {
            cancellation.ThrowIfCancellationRequested();
            var block = buffer.AsSpan(0, (int)Math.Min(Step, segmentOf.Length - first));
            reader.Read(first, block);
            if (block.IndexOfAnyExceptInRange(0, segments - 1) is >= 0 and int stray)
            {
                throw new HelixInputException(
                    $"{segmentOf.Place} holds {block[stray]}, but {InfoFile} gives {Wording.Count(segments, "segment")}. "
                    + "Correct num_segments.");
            }
        }
    }

    /// <summary>The values of one segment, wherever they lie among the others.</summary>
    private static NumberArray Keep(NumberArray values, NumberArray segmentOf, int chosen, Spool kept, CancellationToken cancellation)
    {
        NumberReader valueReader = values.OpenReader(), segmentReader = segmentOf.OpenReader();
        long[] block = new long[Step], segments = new long[Step];
        for (long first = 0; first < values.Length; first += Step)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = (int)Math.Min(Step, values.Length - first);
            valueReader.Read(first, block.AsSpan(0, count));
            segmentReader.Read(first, segments.AsSpan(0, count));
            for (int spike = 0; spike < count; spike++)
            {
                if (segments[spike] == chosen)
                {
                    kept.Append(block[spike]);
                }
            }
        }

        return kept.AsIntegers(values.Place);
    }
}
