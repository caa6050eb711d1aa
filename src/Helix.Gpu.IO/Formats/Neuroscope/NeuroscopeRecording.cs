using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Formats.Neuroscope;

/// <summary>A session's shanks, one after another. A neuron's id is its shank × a power of ten + its cluster.</summary>
internal sealed class NeuroscopeRecording : PairedRecording
{
    private const long LeastStride = 1000;
    private const long LargestSample = 1L << 53;
    private const int ClusterBits = 32;
    private const string Noise = "noise", MultiUnit = "multi-unit";

    private readonly Spool samples;

    // Each spike's shank in the upper bits, and its cluster in the lower.
    private readonly Spool owners;

    public NeuroscopeRecording(string path, Shank[] shanks, NeuroscopeRate? rate, SourceOptions options)
        : base(path)
    {
        samples = new(options.MemoryBytes / 2);
        owners = new(options.MemoryBytes / 2);
        long[] found;
        try
        {
            found = [.. shanks.SelectMany(shank => Read(shank, options)).Order()];
            if (found.Length == 0)
            {
                throw new HelixInputException($"The .res files of {path} are empty: there are no spikes. Check them.");
            }

            Limits.CheckNeurons(found.Length, path);
        }
        catch
        {
            Dispose();
            throw;
        }

        long stride = SorterIds.Stride(found.Max(ClusterOf), LeastStride);
        long IdOf(long owner) => ShankOf(owner) * stride + ClusterOf(owner);
        Times = samples.AsIntegers($"{path}: .res");
        Ids = SorterIds.Mapped(owners.AsIntegers($"{path}: .clu"), IdOf);
        NeuronIds = Array.ConvertAll(found, IdOf);
        NeuronColumns = new(path, found.Length);
        NeuronColumns.Add(new Column("id", NeuronIds));
        NeuronColumns.Add(new Column("shank", Array.ConvertAll(found, ShankOf)));
        NeuronColumns.Add(new Column("cluster", Array.ConvertAll(found, ClusterOf)));
        NeuronColumns.Add(new Column("group", Array.ConvertAll(found, GroupOf)));
        TicksPerSecond = rate?.Hertz;
        Files = [.. shanks.SelectMany(shank => new[] { shank.Samples, shank.Clusters }).Append(rate?.File).OfType<string>()];
    }

    public override string Format => "Neuroscope";

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override bool ListsSilentNeurons => false;

    public override RowFilter DefaultFilter { get; } = new("Leaving out clusters 0 and 1, by", "group", "!=", $"{Noise},{MultiUnit}");

    public override double? TicksPerSecond { get; }

    public override bool KnowsSampleRate => true;

    public override long HeldBytes => samples.MemoryBytes + owners.MemoryBytes;

    public override IReadOnlyList<string> Files { get; }

    protected override NumberArray Times { get; }

    protected override NumberArray Ids { get; }

    public override void Dispose()
    {
        samples.Dispose();
        owners.Dispose();
    }

    private static long ShankOf(long owner) => owner >> ClusterBits;

    private static long ClusterOf(long owner) => (uint)owner;

    private static string GroupOf(long owner) => ClusterOf(owner) switch { 0 => Noise, 1 => MultiUnit, _ => "unit" };

    /// <summary>Stores a shank's spikes, and returns their owners.</summary>
    private HashSet<long> Read(Shank shank, SourceOptions options)
    {
        using var sampleLines = new NumberLines(shank.Samples!, LargestSample, options.Cancellation);
        using var clusterLines = new NumberLines(shank.Clusters!, int.MaxValue, options.Cancellation);
        long? stated = clusterLines.Next();
        long sampleCount = 0, clusterCount = 0;
        for (; sampleLines.Next() is { } sample; sampleCount++)
        {
            samples.Append(sample);
        }

        var found = new HashSet<long>();
        for (; clusterLines.Next() is { } cluster; clusterCount++)
        {
            long owner = (long)shank.Number << ClusterBits | cluster;
            owners.Append(owner);
            if (found.Add(owner))
            {
                Limits.CheckNeurons(found.Count, shank.Clusters!);
            }
        }

        if (clusterCount != sampleCount)
        {
            throw new HelixInputException(
                $"{shank.Clusters} has {Wording.Count(clusterCount, "spike")} after its first line, which counts the clusters, "
                + $"but {shank.Samples} has {sampleCount:N0}. Write both again from one sorting.");
        }

        // Writers differ on whether clusters 0 and 1, and empty ones, are counted.
        if (found.Count > 0 && (stated < found.Count(owner => ClusterOf(owner) > 1) || stated > found.Max(ClusterOf) + 1))
        {
            options.Warn(
                $"{shank.Clusters} begins with a count of {stated:N0} clusters, but its spikes are in {found.Count:N0}. "
                + $"The spikes decide.");
        }

        return found;
    }
}
