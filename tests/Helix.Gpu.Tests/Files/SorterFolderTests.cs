using Helix.Gpu.Tests.Support;
using Parquet.Serialization;

namespace Helix.Gpu.Tests.Files;

public sealed class SorterFolderTests : SourceTest
{
    [Theory]
    [InlineData("<i8", 1)]
    [InlineData(">i8", 2)]
    [InlineData("<u8", 3)]
    public void KilosortTimesAreSamplesInAnyStorageAndMayPassTwoToThe31(string type, int version)
    {
        string folder = Kilosort();
        Npy.Write(In("sorted/spike_times.npy"), type, Array.ConvertAll(Spikes, spike => (long)((spike.Time + 131_072) * 32_000)), version: version);
        Known.AssertFingerprints(Transform(folder, "--trials", Trials, "--time-offset", -131_072));
        Assert.Equal(Known.Ids, Read<long[]>("neurons/id"));
        AssertWarned("N = 6 counts only ids that have spikes");
    }

    [Fact]
    public void NoiseIsLeftOutUnlessAskedForAndTablesBecomeColumns()
    {
        string folder = Kilosort();
        Write("sorted/cluster_group.tsv", "cluster_id\tgroup\r\n2\tnoise\r\n7\tgood\r\n");
        Write("sorted/cluster_info.tsv", "id\tdepth\n0\t500\n2\t20\n3\t100\n7\t900\n11\t\n12\t30\n");
        Write("sorted/cluster_notes.csv", "unrelated,table\n1,2\n");
        Only(0, 2, 3, 4, 5).AssertFingerprints(Transform(folder, "--trials", Trials));
        Assert.Equal(1, (int)Summary["noise_clusters"]!);
        Known.AssertFingerprints(Transform(folder, "--trials", Trials, "--keep-noise"));
        Only(5, 2, 0).AssertFingerprints(Transform(folder, "--trials", Trials, "--neurons-where", "depth<900", "--order-by", "depth"));
        Assert.Equal([30, 100, 500], Read<double[]>("neurons/depth"));
        Only(3, 0, 2, 5, 4).AssertFingerprints(Transform(folder, "--trials", Trials, "--order-by=-depth"));
    }

    [Fact]
    public void NamedNeuronsKeepTheirOrderAndMayBeSilent() => Only(3, -1, 1, 2).AssertFingerprints(Transform(Kilosort(), "--trials", Trials, "--neurons", "7,1-3"));

    [Fact]
    public void ParamsAreNeverRunAndAMissingRateIsAskedFor()
    {
        string folder = Kilosort();
        Write("sorted/params.py", "sample_rate = 16000 * 2\n");
        string trials = Trials;
        AssertTransformRefused("--sample-rate", folder, "--trials", trials);
        Known.AssertFingerprints(Transform(folder, "--trials", trials, "--sample-rate", 32_000));
    }

    [Fact]
    public void PicklesAndUnequalArraysAreRefused()
    {
        string folder = Kilosort();
        Npy.Write(In("sorted/spike_clusters.npy"), "|O8", new long[Spikes.Length]);
        AssertTransformRefused("pickled", folder, "--window", "0:1");
        Npy.Write(In("sorted/spike_clusters.npy"), "<i4", new int[5]);
        AssertTransformRefused("one for each", folder, "--window", "0:1");
    }

    [Fact]
    public void ALockedReadOnlyFolderOpensAndIsLeftAsItWas()
    {
        string folder = Kilosort(), trials = Trials;
        var files = new DirectoryInfo(folder).GetFiles();
        var before = Array.ConvertAll(files, file => File.ReadAllBytes(file.FullName));
        using (var held = new FileStream(In("sorted/spike_times.npy"), FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite))
        {
            Array.ForEach(files, file => file.IsReadOnly = true);
            if (OperatingSystem.IsLinux())
            {
                held.Lock(0, held.Length);
            }

            Known.AssertFingerprints(Transform(folder, "--trials", trials));
        }

        Array.ForEach(files, file => file.IsReadOnly = false);
        Assert.Equal(files.Length, Directory.GetFiles(folder).Length);
        Assert.Equal(before, files.Select(file => File.ReadAllBytes(file.FullName)));
        AssertRefused("also an input", "transform", folder, "--trials", trials, "-o", In("sorted/spike_clusters.npy"), "--force");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AlfTrialsAreFoundAboveTheProbe(bool fortranOrder)
    {
        Npy.Write<double>(In("alf/_ibl_trials.intervals.npy"), "<f8", fortranOrder ? [.. Known.Starts, .. Known.Stops] : [0.0, 1, 2, 3, 4, 5, 6, 7], "(4, 2)", fortranOrder: fortranOrder);
        Npy.Write(In("alf/_ibl_trials.choice.npy"), "<i8", [1L, -1, 1, 1]);
        Known.AssertFingerprints(Transform(AlfProbe()));
        Assert.Equal([1, -1, 1, 1], Read<long[]>("trials/choice"));
    }

    [Fact]
    public async Task AlfReadsParquetTrialsAndCountsSilentClusters()
    {
        string probe = AlfProbe();
        Npy.Write(In("alf/probe00/clusters.depths.npy"), "<f4", new float[14]);
        await ParquetSerializer.SerializeAsync(Known.Starts.Select(start => new ParquetTrial { Start = start, Stop = start + 1, Side = $"s{start}" }), In("alf/_ibl_trials.table.pqt"));
        Only(0, -1, 1, 2, -1, -1, -1, 3, -1, -1, -1, 4, 5, -1).AssertFingerprints(Transform(probe));
        Assert.Equal(["s0", "s2", "s4", "s6"], Read<string[]>("trials/Side"));
        AssertRefused("probe00", "info", In("alf"));
    }

    private string AlfProbe()
    {
        Npy.Write(In("alf/probe00/spikes.times.npy"), "<f8", Array.ConvertAll(Spikes, spike => spike.Time));
        Npy.Write(In("alf/probe00/spikes.clusters.npy"), "<u2", Array.ConvertAll(Spikes, spike => (ushort)spike.Id));
        return In("alf/probe00");
    }

    private sealed class ParquetTrial
    {
        public double Start { get; set; }

        public double Stop { get; set; }

        public string? Side { get; set; }
    }
}
