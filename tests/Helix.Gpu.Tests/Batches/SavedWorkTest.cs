using Helix.Gpu.Tests.Support;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Tests.Batches;

/// <summary>Runs a resumable job, and steps in at a chosen point of its progress.</summary>
public abstract class SavedWorkTest : CommandTest
{
    protected const string LastStage = "Checking the result";

    protected string Journal => In(".helix-output.h5.journal");

    protected string Partial => In(".helix-output.h5.partial");

    protected abstract SignificanceSettings Job { get; }

    protected static void Edit(string path, Func<byte[], byte[]> change) => File.WriteAllBytes(path, change(File.ReadAllBytes(path)));

    protected static void Flip(string path, Index at) => Edit(path, bytes =>
    {
        bytes[at] ^= 4;
        return bytes;
    });

    protected abstract SignificanceResult Compute(SignificanceSettings settings);

    protected SignificanceResult Resume(Action<StageProgress>? onProgress = null) =>
        Compute(Job with { Output = Output, Resume = true, OnProgress = onProgress });

    protected void StopWhen(Func<StageProgress, bool> isTime, SignificanceSettings? job = null)
    {
        using var stop = new CancellationTokenSource();
        void Watch(StageProgress progress)
        {
            if (!stop.IsCancellationRequested && isTime(progress))
            {
                stop.Cancel();
            }
        }

        var settings = (job ?? Job) with { Output = Output, Resume = true, OnProgress = Watch, Cancellation = stop.Token };
        Assert.ThrowsAny<OperationCanceledException>(() => Compute(settings));
    }

    protected void AssertAsUnbroken(SignificanceResult resumed)
    {
        var whole = Compute(Job with { Output = In("whole.h5") });
        ShardTests.AssertSameResult(In("whole.h5"), Output);
        Assert.Equal((whole.Significant, whole.Run.SpikeCount), (resumed.Significant, resumed.Run.SpikeCount));
        Assert.Empty(Directory.GetFileSystemEntries(Folder, ".helix-*"));
    }
}
