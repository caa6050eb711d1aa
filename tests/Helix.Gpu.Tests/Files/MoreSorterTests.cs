using System.IO.Compression;
using System.Text;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Files;

public sealed class MoreSorterTests : SourceTest
{
    private const int Rate = 32_000;

    private static long[] Samples => Array.ConvertAll(Spikes, spike => (long)(spike.Time * Rate));

    private static long[] Positions => Array.ConvertAll(Spikes, spike => (long)Array.IndexOf(Known.Ids, spike.Id));

    [Fact]
    public void TheSummaryFillsLabelsUnlessItIsFromAnotherSorting()
    {
        string folder = Kilosort();
        Write("sorted/cluster_group.tsv", "cluster_id\tgroup\n7\tgood\n\tgood\n");
        Write("sorted/cluster_broken.tsv", "\0\0\0\0\0");
        int count = Spikes.Count(spike => spike.Id == 2);
        Write("sorted/cluster_info.tsv", $"cluster_id\tgroup\tn_spikes\n2\tnoise\t{count}\n7\tnoise\t\n");
        Only(0, 2, 3, 4, 5).AssertFingerprints(Transform(folder, "--trials", Trials));
        AssertWarned("Passed over cluster_broken.tsv");
        Write("sorted/cluster_info.tsv", $"cluster_id\tgroup\tn_spikes\n2\tnoise\t{count + 1}\n");
        Known.AssertFingerprints(Transform(folder, "--trials", Trials));
        AssertWarned("earlier sorting");
    }

    [Fact]
    public void EachAlfFileComesFromItsNewestRevision()
    {
        Npy.Write(In("alf/probe/spikes.times.npy"), "<f8", Array.ConvertAll(Spikes, spike => spike.Time));
        Npy.Write(In("alf/probe/spikes.clusters.npy"), "<i8", new long[Spikes.Length]);
        Npy.Write(In("alf/probe/clusters.depths.npy"), "<f8", new double[1]);
        Npy.Write(In("alf/probe/#2024-01-01#/spikes.clusters.npy"), "<i8", Positions);
        Write("alf/probe/#2024-01-01#/cluster_group.tsv", "cluster_id\tgroup\n1\tnoise\n");
        Npy.Write(In("alf/trials.intervals.npy"), "<f8", [0.0, 9], "(1, 2)");
        Npy.Write(In("alf/#2025-01-01#/trials.intervals.npy"), "<f8", [0.0, 1, 2, 3, 4, 5, 6, 7], "(4, 2)");
        Only(0, 2, 3, 4, 5).AssertFingerprints(Transform(In("alf/probe")));
        Only(0, 2, 3, 4, 5).AssertFingerprints(Transform(In("alf/probe/#2024-01-01#")));
        AssertWarned("clusters.depths.npy");
    }

    [Fact]
    public void ProbesKeepTheirOwnRatesLabelsAndOrder()
    {
        string first = Kilosort();
        Write("sorted/cluster_group.tsv", "cluster_id\tgroup\n2\tnoise\n");
        string second = Neuroscope(2 * Rate);
        Only(0, 2, 3, 4, 5, 1, 2, 3, 4, 5, 1, 2, 3, 4, 5).AssertFingerprints(Transform(first, second, "--trials", Trials));
        Only(1, 2, 3, 4, 5).AssertFingerprints(Transform(first, second, "--trials", Trials, "--neurons-where", "shank=10"));
        Assert.Equal([110_002, 110_003, 110_007, 110_011, 110_012], Read<long[]>("neurons/id"));
        Assert.Equal([10_002, 10_003, 10_007, 10_011, 10_012], Read<long[]>("neurons/original_id"));
        Assert.Equal(Enumerable.Repeat("day", 5), Read<string[]>("neurons/probe"));
        AssertTransformRefused("same spikes", first, first + "/.", "--window", "0:1");
    }

    [Fact]
    public void NeuroscopeNeedsARateAndAClusterForEachSpike()
    {
        string folder = Neuroscope(Rate);
        File.Delete(In("day/other.xml"));
        AssertTransformRefused("--sample-rate", folder, "--window", "0:1");
        Known.AssertFingerprints(Transform(In("day/day.res.2"), "--trials", Trials, "--sample-rate", Rate, "--keep-noise"));
        Write("day/day.clu.10", "1\n2\n");
        AssertTransformRefused("has 1 spike after its first line", folder, "--window", "0:1");
    }

    [Fact]
    public void ASortingsSegmentMustBeChosen()
    {
        long[] records = [.. Samples.Zip(Positions).SelectMany(spike => new[] { spike.First, spike.Second, 1, 5, 0, 0 })];
        string fields = "[('sample_index', '<i8'), ('unit_index', '<i8'), ('segment_index', '<i8')]";
        Npy.Write(In("analyzer/sorting/spikes.npy"), fields, records, $"({records.Length / 3},)");
        Npy.Write(In("analyzer/sorting/properties/depth.npy"), "<f8", [7.0, 6, 5, 4, 3, 2, 1]);
        Write("analyzer/sorting/numpysorting_info.json",
            """{"sampling_frequency": 32000.0, "unit_ids": ["g", "f", "e", "d", "c", "b", "a"], "num_segments": 2}""");
        AssertTransformRefused("--population", In("analyzer"), "--window", "0:1");
        Only(-1, 5, 4, 3, 2, 1, 0).AssertFingerprints(
            Transform(In("analyzer"), "--trials", Trials, "--population", 1, "--order-by", "depth"));
        Assert.Equal(["a", "b", "c", "d", "e", "f", "g"], Read<string[]>("neurons/name"));
    }

    [Theory]
    [InlineData(CompressionLevel.NoCompression)]
    [InlineData(CompressionLevel.Fastest)]
    public void AnArchivesLabelsAreIds(CompressionLevel level)
    {
        Npy.Write(In("parts/unit_ids.npy"), "<U1", Encoding.UTF32.GetBytes("fedcba"), "(6,)");
        Npy.Write(In("parts/sampling_frequency.npy"), "<f8", [(double)Rate]);
        Npy.Write(In("parts/spike_indexes_seg0.npy"), "<i8", Samples);
        Npy.Write(In("parts/spike_labels_seg0.npy"), "<U1", Array.ConvertAll(Positions, position => 'a' + (int)position));
        ZipFile.CreateFromDirectory(In("parts"), In("sorting.npz"), level, includeBaseDirectory: false);
        Only(5, 4, 3, 2, 1, 0).AssertFingerprints(Transform(In("sorting.npz"), "--trials", Trials));
    }

    [Fact]
    public void ASpoolReadsTheSameFromMemoryAndFromDisk()
    {
        using var spool = new Spool(300_000);
        long[] numbers = [.. Enumerable.Range(0, 70_000).Select(number => 3L * number)];
        Array.ForEach(numbers, spool.Append);
        Assert.Equal(numbers, spool.AsIntegers("spool").ToIntegers());
        Assert.InRange(spool.MemoryBytes, 1, 300_000);
    }

    private string Neuroscope(int rate)
    {
        Directory.CreateDirectory(In("day"));
        foreach (int shank in new[] { 2, 10 })
        {
            Write($"day/day.res.{shank}", string.Join("\r\n", Samples.Select(sample => sample * (rate / Rate))));
            Write($"day/day.clu.{shank}", $"6\n{string.Join('\n', Spikes.Select(spike => spike.Id))}\n");
        }

        Write("day/other.xml", $"<parameters><acquisitionSystem><samplingRate>{rate}</samplingRate></acquisitionSystem></parameters>");
        return In("day");
    }
}
