using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Tests.Support;
using PureHDF;

namespace Helix.Gpu.Tests.Batches;

public sealed class ShardTests : CommandTest
{
    // The first trial is as long as the others together, and the table's own start column equals the window's in some rows only.
    private static readonly TestRecording Uneven = TestRecording.Random(4, 23, 400, 10) with
    {
        Starts = [0, 9, 10, 11, 12, 13, 14, 15, 16, 17],
        Stops = [9, 10, 11, 12, 13, 14, 15, 16, 17, 18],
        Columns = new() { ["side"] = Enumerable.Range(0, 10).Select(trial => $"s{trial}").ToArray(), ["start"] = new[] { 0.0, 9, 10, 11, 12, 13, 14, 15, 16, 17.2 } },
    };

    internal static void AssertSameResult(string expected, string actual)
    {
        static IEnumerable<(string, string)> Contents(IH5Group group) => group.Children().OrderBy(child => child.Name).SelectMany(child => child is IH5Dataset dataset
            ? [(child.Name, string.Join(',', dataset.Space.Dimensions) + (dataset.Type.Class == H5DataTypeClass.VariableLength ? string.Join(',', dataset.Read<string[]>()) : Convert.ToBase64String(dataset.Read<byte[]>())))]
            : Contents((IH5Group)child));
        using var one = H5File.OpenRead(expected);
        using var other = H5File.OpenRead(actual);
        Assert.Equal(Contents(one), Contents(other));
    }

    [Theory]
    [InlineData(2, "transform", false)]
    [InlineData(3, "transform --sliding 0.6:0.2 --precision double", true)]
    [InlineData(3, "transform --sliding 0.6:0.2 --events bursts", false)]
    [InlineData(14, "significance --null jitter --jitter 0.1 --surrogates 50 --seed 3", true)]
    [InlineData(4, "significance --analytic --helices 2,9", false)]
    public void MergedShardsAreTheUnshardedResult(int count, string command, bool isTrialFile)
    {
        string[] job = [.. command.Split(' '), isTrialFile ? Uneven.WriteTrialFile(Input) : Uneven.WriteNwb(Input)];
        var whole = Run([.. job, "-o", In("whole.h5")]);
        string[] parts = [.. Enumerable.Range(0, count).Reverse().Select(index => Part(job, $"{index}/{count}", $"{index}.h5"))];
        var merged = Run(["merge", .. parts, "-o", Output, "--remove-parts"]);
        AssertSameResult(In("whole.h5"), Output);
        Assert.All(["trials", "spikes", "significant_fdr"], key => Assert.Equal($"{whole[key]}", $"{merged[key]}"));
        Assert.DoesNotContain(parts, File.Exists);
    }

    [Fact]
    public void PartsAndPValuesOfFormatVersion1StillOpen()
    {
        Run("merge", Repository.Fixture("shard-0-v1.h5"), Repository.Fixture("shard-1-v1.h5"), "-o", In("merged.h5"));
        var expected = Transform(Repository.Fixture("trials-v1.h5"), "--helices", "1,2");
        Patterns.AssertClose([.. expected.SelectMany(row => row)], [.. ReadFingerprints(In("merged.h5")).SelectMany(row => row)], 5e-6);
        Assert.Equal(Read<double[]>(Repository.Fixture("shard-1-v1.h5"), "p")[^1], Read<double[]>(In("merged.h5"), "p")[^1]);
        using var tested = IO.Results.FingerprintFile.TryOpen(Repository.Fixture("significance-v1.h5"))!;
        Assert.Equal(Read<double[]>(tested.File.Path, "p_fdr"), tested.PerValue("p_fdr")!.ToDoubles());
    }

    [Fact]
    public void ShardsAreBalancedBySpikes()
    {
        Assert.Equal([0], Read<long[]>(Part(["transform", Uneven.WriteNwb(Input)], "0/2", "a.h5"), "trials/row"));
        Run("compare", Part(["transform", Input], "1/2", "b.h5"), "-o", Output);
        Assert.Contains("only shard 1/2", Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void MergeNamesWhatIsMissingRepeatedOrMismatched()
    {
        string[] job = ["significance", Uneven.WriteNwb(Input), "--surrogates", "20"];
        string first = Part(job, "0/3", "a.h5"), second = Part(job, "1/3", "b.h5");
        void AssertNotMerged(string naming, params string[] third) => AssertRefused(naming, ["merge", first, second, .. third, "-o", Output]);
        AssertNotMerged("missing: 2/3");
        AssertNotMerged("0/3 is repeated", first);
        AssertNotMerged("is not a part", Input);
        AssertNotMerged("c.h5 (another seed)", Part([.. job, "--seed", "1"], "2/3", "c.h5"));
        AssertNotMerged("c.h5 (another choice of trials or windows)", Part([.. job, "--window", "0:0.5"], "2/3", "c.h5"));
        AssertNotMerged("c.h5 (another --time-offset)", Part([.. job, "--time-offset", "0.5"], "2/3", "c.h5"));
        AssertNotMerged("c.h5 (another number of shards)", Part(job, "2/4", "c.h5"));

        // A copy is the same input, and neither threads nor spelled-out defaults matter. One changed spike does.
        File.Copy(Input, job[1] = In("copy.h5"));
        Run("merge", first, second, Part([.. job, "--threads", "1", "--seed", "0"], "2/3", "c.h5"), "-o", In("merged.h5"));
        (Uneven with { Units = [[0.001, .. Uneven.Units[0][1..]], .. Uneven.Units[1..]] }).WriteNwb(job[1]);
        AssertNotMerged("c.h5 (another input)", Part(job, "2/3", "c.h5"));
        AssertTransformRefused("I/N", Input, "--shard", "3/3");
    }

    [Theory]
    [InlineData("", null, null, true)]
    [InlineData("SLURM_JOB_ID=1 SLURM_CPUS_ON_NODE=8 SLURM_CPUS_PER_TASK=4 SLURM_MEM_PER_CPU=100", 4, 400, false)]
    [InlineData("SLURM_JOB_ID=1 SLURM_CPUS_ON_NODE=8 SLURM_MEM_PER_NODE=0 CUDA_VISIBLE_DEVICES=2", 8, null, true)]
    [InlineData("SLURM_MEM_PER_NODE=2048 CUDA_VISIBLE_DEVICES=", null, 2048, false)]
    public void TheAllocationIsReadFromSlurmsVariables(string environment, int? cpus, int? mebibytes, bool mayUseGpu) => Assert.Equal(
        new(cpus, mebibytes * (1L << 20), mayUseGpu),
        Allocation.From(environment.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]).GetValueOrDefault));

    [Fact]
    public void ThreadsAndMemoryStayInsideTheAllocation()
    {
        string printed = Child.Run(
            [Repository.Program, "transform", Repository.Sample, "-o", Output, "--threads", "8", "--memory", "4G", "--json"], new Dictionary<string, string> { ["SLURM_CPUS_PER_TASK"] = "1", ["SLURM_MEM_PER_NODE"] = "400" });
        Assert.Contains("--threads is lowered to 1,", printed, StringComparison.Ordinal);
        Assert.Contains("--memory is lowered to 240", printed, StringComparison.Ordinal);
    }

    [Fact]
    public void ShardsTakeLikeGpusInTurn()
    {
        DeviceInfo[] devices = [new("cuda:0", "A", 1, true, true), new("cuda:1", "small", 1, true, true), new("cuda:2", "A", 1, true, true), new("opencl:0", "A", 1, true, true)];
        Assert.Equal(["cuda:0", "cuda:2", "cuda:0"], Enumerable.Range(0, 3).Select(turn => DeviceCatalog.InTurn(devices, devices[0], turn).Name));
    }

    private string Part(string[] job, string shard, string name)
    {
        Run([.. job, "--shard", shard, "-o", In(name)]);
        return In(name);
    }
}
