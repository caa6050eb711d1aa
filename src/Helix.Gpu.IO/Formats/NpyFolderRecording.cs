using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Npy;
using Helix.Gpu.IO.Recordings;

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
            Times = times.Vector();
            Ids = clusters.Vector().Expect(Times.Length, $"one for each of {timesPath}");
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
}
