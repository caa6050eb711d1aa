using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats.Sonata;

/// <summary>One population of a SONATA spike file. The old layout has just one, directly in /spikes.</summary>
internal sealed class SonataRecording : PairedRecording
{
    private const string Unnamed = "default";

    private readonly Hdf5File file;

    public SonataRecording(Hdf5File file, SourceOptions options)
        : base(file.Path)
    {
        this.file = file;
        string population = SourceOptions.Choose(file.Path, $"{OptionName.Population}", options.Population, Populations(file), "populations");
        string group = file.IsDataset("spikes/timestamps") ? "spikes" : $"spikes/{population}";
        Times = file.Dataset($"{group}/timestamps").Vector();
        string idPath = file.IsDataset($"{group}/gids") ? $"{group}/gids" : $"{group}/node_ids";
        Ids = file.Dataset(idPath).Vector().Expect(Times.Length, "one for each timestamp");

        string? unit = file.TextAttribute($"{group}/timestamps", "units")?.Trim().ToLowerInvariant();
        IsUnitAssumed = unit is null;
        TicksPerSecond = unit switch
        {
            null or "ms" or "millisecond" or "milliseconds" => 1000,
            "s" or "second" or "seconds" => 1,
            _ => null,
        };

        NeuronIds = DistinctIds(options.Cancellation);
        NeuronColumns = new($"{file.Path}: /{group}", NeuronIds.Length);
        NeuronColumns.Add(new Column("id", NeuronIds));
    }

    public override string Format => "SONATA";

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override bool ListsSilentNeurons => false;

    public override double? TicksPerSecond { get; }

    public override bool IsUnitAssumed { get; }

    public override IReadOnlyList<string> Files => file.Files;

    protected override NumberArray Times { get; }

    protected override NumberArray Ids { get; }

    public static string[] Populations(Hdf5File file)
    {
        if (file.IsDataset("spikes/timestamps"))
        {
            return [Unnamed];
        }

        // One whose link is broken still counts, or another would be taken in its place.
        return [.. file.Children("spikes").Where(name => file.IsDataset($"spikes/{name}/timestamps")), .. file.BrokenLinks("spikes")];
    }

    public override void Dispose() => file.Dispose();
}
