using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Npy;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Formats.Kilosort;
using Helix.Gpu.IO.Recordings;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Formats;

/// <summary>A sorter's folder, with the spike times and their clusters as two .npy files.</summary>
internal abstract class NpyFolderRecording : PairedRecording
{
    private readonly NpyFile times;
    private readonly NpyFile? clusters;

    protected NpyFolderRecording(string folder, string timesPath, string clustersPath)
        : base(folder)
    {
        times = new(timesPath);
        try
        {
            clusters = new(clustersPath);
            Times = times.Array.Vector();
            Ids = clusters.Array.Vector().Expect(Times.Length, $"one for each of {timesPath}");
            Used = [timesPath, clustersPath];
        }
        catch
        {
            times.Dispose();
            clusters?.Dispose();
            throw;
        }
    }

    public override SpikeOrder Order => SpikeOrder.ByTime;

    public override IReadOnlyList<string> Files => Used;

    protected List<string> Used { get; }

    protected override NumberArray Times { get; }

    protected override NumberArray Ids { get; }

    public override void Dispose()
    {
        times.Dispose();
        clusters?.Dispose();
    }

    /// <summary>Call once the neurons' ids are known.</summary>
    protected List<Table> ReadPhyTables(IEnumerable<string> files, SourceOptions options)
    {
        var reader = new PhyTables(NeuronIds, () => CountSpikes(options.Cancellation), options);
        var tables = reader.Read(files);
        Used.AddRange(reader.Used);
        return tables;
    }

    [MethodImpl(Hot)]
    private long[] CountSpikes(CancellationToken cancellation)
    {
        var index = new NeuronIndex(NeuronIds, NeuronIds, Ids.Place);
        var reader = Ids.OpenReader();
        long[] counts = new long[NeuronIds.Length];
        int[] buffer = new int[1 << 14];
        for (long first = 0; first < Ids.Length; first += buffer.Length)
        {
            cancellation.ThrowIfCancellationRequested();
            var positions = buffer.AsSpan(0, (int)Math.Min(buffer.Length, Ids.Length - first));
            index.Read(reader, first, positions);
            foreach (int position in positions)
            {
                counts[position - 1]++;
            }
        }

        return counts;
    }
}
