using System.IO.Compression;
using Helix.Gpu.Tests.Support;
using Parquet.Serialization;

namespace Helix.Gpu.Tests.Fuzzing;

/// <summary>Sorters' folders, archives and tables.</summary>
public sealed class FolderFuzzTests : FuzzTest
{
    private static long[] Samples => Array.ConvertAll(Spikes, spike => (long)(spike.Time * 32_000));

    [Theory]
    [InlineData("sorted", "sorted/spike_times.npy")]
    [InlineData("sorted", "sorted/spike_clusters.npy")]
    [InlineData("sorted", "sorted/params.py")]
    [InlineData("sorted", "sorted/cluster_group.tsv")]
    [InlineData("sorted", "sorted/cluster_info.tsv")]
    [InlineData("sorted", "trials.csv")]
    [InlineData("spikes.csv", "spikes.csv")]
    [InlineData("day", "day/day.res.1")]
    [InlineData("day", "day/day.clu.1")]
    [InlineData("day", "day/day.xml")]
    [InlineData("sorting", "sorting/spikes.npy")]
    [InlineData("sorting", "sorting/numpysorting_info.json")]
    public void AFile(string input, string name)
    {
        Kilosort();
        Write("sorted/cluster_group.tsv", "cluster_id\tgroup\n2\tnoise\n7\tgood\n");
        Write("sorted/cluster_info.tsv", "id\tdepth\tgroup\n0\t500\tmua\n2\t20\tnoise\n3\t100\t\n");
        Write("spikes.csv", $"time,neuron\n{string.Join('\n', Spikes.Select(spike => string.Join(',', Words(spike.Time, spike.Id))))}\n");
        Write("day/day.res.1", string.Join('\n', Samples));
        Write("day/day.clu.1", $"6\n{string.Join('\n', Spikes.Select(spike => spike.Id))}\n");
        Write("day/day.xml", "<parameters><acquisitionSystem><samplingRate>32000</samplingRate></acquisitionSystem></parameters>");
        string fields = "[('sample_index', '<i8'), ('unit_index', '<i8'), ('segment_index', '<i8')]";
        long[] records = [.. Samples.SelectMany(sample => new[] { sample, sample % 3, 0 })];
        Npy.Write(In("sorting/spikes.npy"), fields, records, $"({Samples.Length},)");
        Write("sorting/numpysorting_info.json", """{"sampling_frequency": 32000.0, "unit_ids": [4, 5, 6], "num_segments": 1}""");
        FuzzFile(name, In(name), Command("transform", In(input), "--trials", Trials), TextOrBytes);
    }

    [Theory]
    [InlineData(CompressionLevel.NoCompression)]
    [InlineData(CompressionLevel.Fastest)]
    public void AnArchiveOfArrays(CompressionLevel level)
    {
        Npy.Write(In("parts/unit_ids.npy"), "<i8", Known.Ids);
        Npy.Write(In("parts/sampling_frequency.npy"), "<f8", [32_000.0]);
        Npy.Write(In("parts/spike_indexes_seg0.npy"), "<i8", Samples);
        Npy.Write(In("parts/spike_labels_seg0.npy"), "<i4", Array.ConvertAll(Spikes, spike => spike.Id));
        FuzzZip(level, "sorting.npz", Command("transform", In("sorting.npz"), "--trials", Trials));
    }

    [Theory]
    [InlineData(CompressionLevel.NoCompression)]
    [InlineData(CompressionLevel.Fastest)]
    public void AWorkbook(CompressionLevel level)
    {
        const string Schemas = "http://schemas.openxmlformats.org", Main = $"xmlns='{Schemas}/spreadsheetml/2006/main'";
        string header = "<c r='A1' t='inlineStr'><is><t>start</t></is></c><c r='B1' t='inlineStr'><is><t>stop</t></is></c>";
        var rows = Enumerable.Range(2, 5)
            .Select(row => $"<row r='{row}'><c r='A{row}'><v>{row}.125</v></c><c r='B{row}'><v>{row}.875</v></c></row>");
        Write("parts/xl/workbook.xml", $"<workbook {Main} xmlns:r='{Schemas}/officeDocument/2006/relationships'>"
            + "<sheets><sheet name='One' sheetId='1' r:id='r1'/></sheets></workbook>");
        Write("parts/xl/_rels/workbook.xml.rels", $"<Relationships xmlns='{Schemas}/package/2006/relationships'>"
            + "<Relationship Id='r1' Target='worksheets/sheet1.xml'/></Relationships>");
        Write("parts/xl/worksheets/sheet1.xml",
            $"<worksheet {Main}><sheetData><row r='1'>{header}</row>{string.Concat(rows)}</sheetData></worksheet>");
        FuzzZip(level, "trials.xlsx", Command("transform", Kilosort(), "--trials", In("trials.xlsx")));
    }

    [Fact]
    public async Task AParquetTable()
    {
        string path = In("trials.parquet");
        await ParquetSerializer.SerializeAsync(Known.Starts.Select(start => new Trial { Start = start, Stop = start + 1 }), path);
        FuzzFile("Parquet", path, Command("transform", Kilosort(), "--trials", path), Mutations.OfBytes);
    }

    private static byte[] TextOrBytes(byte[] bytes, Random random) =>
        random.Next(3) == 0 ? Mutations.OfBytes(bytes, random) : Mutations.OfText(bytes, random);

    private void FuzzZip(CompressionLevel level, string name, string[] words)
    {
        ZipFile.CreateFromDirectory(In("parts"), In(name), level, includeBaseDirectory: false);
        FuzzCovered($"{name} ({level})", In(name), words, Mutations.OfBytes);
        FuzzFile($"{name} ({level}), repaired", In(name), words, Mutations.OfMember);
    }

    private sealed class Trial
    {
        public double Start { get; set; }

        public double Stop { get; set; }

        public string? Side { get; set; } = "left";
    }
}
