using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Npy;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats.SpikeInterface;

/// <summary>One segment of a SpikeInterface sorting.</summary>
internal sealed class SortingRecording : PairedRecording
{
    private readonly List<string> files;

    public SortingRecording(string path, string[] files, SortingUnits units, double? rate, NumberArray samples, NumberArray ids)
        : base(path)
    {
        this.files = [.. files];
        Times = samples;
        Ids = ids.Expect(samples.Length, $"one for each of {samples.Place}");
        TicksPerSecond = rate is > 0 and < 1e12 ? rate : null;
        NeuronIds = units.Ids;
        NeuronColumns = new(path, NeuronIds.Length);
        NeuronColumns.Add(new Column("id", NeuronIds));
        if (!units.AreNumbers)
        {
            NeuronColumns.Add(new Column("name", units.Names));
        }
    }

    /// <summary>What the spikes are read from. The recording closes it.</summary>
    public required IDisposable[] Storage { get; init; }

    public required long StorageBytes { get; init; }

    public override string Format => "SpikeInterface sorting";

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override double? TicksPerSecond { get; }

    public override bool KnowsSampleRate => true;

    public override long HeldBytes => StorageBytes;

    /// <summary>Records and text pass through a buffer of their own.</summary>
    public override long ReaderBytes => base.ReaderBytes + 3 * NumberReader.ScratchBytes;

    public override IReadOnlyList<string> Files => files;

    protected override NumberArray Times { get; }

    protected override NumberArray Ids { get; }

    /// <summary>Each segment's samples start again, so only one can be read.</summary>
    public static string ChooseSegment(string path, IReadOnlyList<string> segments, SourceOptions options) =>
        SourceOptions.Choose(path, $"{OptionName.Population}", options.Population, segments, "segments, each with its own clock");

    /// <summary>Properties with one number or text for each unit become columns.</summary>
    public void AddProperties(string folder, Action<string> warn)
    {
        string[] properties = Directory.Exists(folder) ? [.. Directory.EnumerateFiles(folder, "*.npy", new EnumerationOptions())] : [];
        foreach (string file in properties.Order(StringComparer.Ordinal))
        {
            if (SideTables.TryRead(file, () => ReadProperty(file), warn) is { } column)
            {
                NeuronColumns.Add(NeuronColumns.Names.Contains(column.Name) ? column.Renamed($"source_{column.Name}") : column);
                files.Add(file);
            }
        }
    }

    public override void Dispose() => Array.ForEach(Storage, part => part.Dispose());

    private Column? ReadProperty(string path)
    {
        using var file = new NpyFile(path);
        if (file.Array is not { Shape: [_] or [_, 1] } array || !(array.HoldsNumbers || array.HoldsText))
        {
            return null;
        }

        return array.Shape[0] == NeuronIds.Length
            ? array.ToColumn(System.IO.Path.GetFileNameWithoutExtension(path))
            : throw new HelixInputException($"{path} has {array.Shape[0]:N0} entries for {Wording.Count(NeuronIds.Length, "unit")}.");
    }
}
