using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Npy;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats.SpikeInterface;

/// <summary>An .npz with each segment's samples, and labels that are the units' ids.</summary>
internal static class SortingArchive
{
    private const string Samples = "spike_indexes_seg", Labels = "spike_labels_seg";

    public static SortingRecording Open(string path, string archivePath, SourceOptions options)
    {
        var archive = new NpzFile(archivePath, options.MemoryBytes);
        try
        {
            var listed = Unpack("unit_ids").ToColumn("unit_ids");
            var units = new SortingUnits([.. Enumerable.Range(0, listed.Values.Length).Select(listed.Text)], archivePath);
            double? rate = archive.Names.Contains("sampling_frequency")
                ? Unpack("sampling_frequency").Vector().Expect(1, "as it is one rate").ToDoubles()[0]
                : null;
            var sampleArrays = archive.Names.Where(name => name.StartsWith(Samples, StringComparison.Ordinal));
            string[] segments = [.. sampleArrays.Select(name => name[Samples.Length..]).DefaultIfEmpty("0")];
            string segment = SortingRecording.ChooseSegment(path, segments, options);
            var samples = Unpack(Samples + segment).Vector();
            var ids = IdsOf(Unpack(Labels + segment), units);
            return new(path, [archivePath], units, rate, samples, ids) { Storage = [archive], StorageBytes = archive.MemoryBytes };
        }
        catch
        {
            archive.Dispose();
            throw;
        }

        NpyArray Unpack(string name) => archive.Names.Contains(name)
            ? archive.Unpack(name, options.Cancellation)
            : throw new HelixInputException(
                $"{archivePath} is not a SpikeInterface sorting: it has no {name}, only {Wording.List(archive.Names, 12)}. "
                + "docs/formats.md lists what Helix reads.");
    }

    private static NumberArray IdsOf(NpyArray labels, SortingUnits units)
    {
        if (labels.HoldsText)
        {
            return labels.Coded(name => units.IdOf(name, labels.Place));
        }

        return units.AreNumbers ? labels.Vector() : SorterIds.Mapped(labels.Vector(), label => units.IdOf($"{label}", labels.Place));
    }
}
