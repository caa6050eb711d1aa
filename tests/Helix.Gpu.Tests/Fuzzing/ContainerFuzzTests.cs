using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Fuzzing;

public sealed class ContainerFuzzTests : FuzzTest
{
    [Theory]
    [InlineData("big-endian.nwb")]
    [InlineData("gzip.nwb")]
    [InlineData("lzf.nwb")]
    [InlineData("extensible.nwb")]
    [InlineData("trials-v1.h5")]
    [InlineData("binned-v73.mat", "--time-unit", "ms")]
    [InlineData("binned-v7.mat", "--time-unit", "ms")]
    [InlineData("binned-sparse.mat", "--time-unit", "ms")]
    [InlineData("cellexplorer-v7.mat", "--window", "0:4")]
    [InlineData("cellexplorer-v73.mat", "--window", "0:4")]
    public void ARecording(string name, params string[] options)
    {
        string path = Copy(name);
        string[] words = Command(["transform", path, .. options]);
        var blocks = Checksummed.Hdf5Blocks(File.ReadAllBytes(path));
        List<Range> covered = [.. blocks, .. Checksummed.ZlibStreams(File.ReadAllBytes(path))];
        FuzzFile(name, path, words, Mutations.OfBytes);
        FuzzFile($"info of {name}", path, ["info", path, .. options is ["--window", _] ? [] : options], Mutations.OfBytes);
        if (covered.Count > 0)
        {
            FuzzCovered(name, path, words, (bytes, random) => Mutations.Within(bytes, covered[random.Next(covered.Count)], random));
        }

        if (blocks.Count > 0)
        {
            FuzzFile($"{name}, repaired", path, words, (bytes, random) => Repaired(bytes, blocks, random));
        }
    }

    [Theory]
    [InlineData("merge")]
    [InlineData("compare")]
    [InlineData("info")]
    [InlineData("replace")]
    public void AResult(string use)
    {
        Run("simulate", "--trials", 6, "--neurons", 8, "-o", Input);
        string[] parts = [In("0.h5"), In("1.h5")];
        string[] Job(int shard) => ["significance", Input, "--shard", $"{shard}/2", "--resume", "--threads", "1", "-o", parts[shard]];
        Run(Job(0));
        Run(Job(1));
        string[] words = use switch
        {
            "merge" => ["merge", .. parts, "--force", "-o", Output],
            "compare" => Command("compare", parts[0]),
            "info" => ["info", parts[0]],
            _ => Job(0),
        };
        byte[] sound = File.ReadAllBytes(parts[0]);
        var blocks = Checksummed.Hdf5Blocks(sound);
        int json = sound.AsSpan().IndexOf("{\""u8), jsonEnd = json + sound.AsSpan(json).IndexOf((byte)0);
        Fuzz($"{use} of a result", random =>
        {
            byte[] damaged = random.Next(3) switch
            {
                0 when blocks.Count > 0 => Repaired(sound, blocks, random),
                1 => Mutations.Within(sound, json..jsonEnd, random),
                _ => Mutations.OfBytes(sound, random),
            };
            File.WriteAllBytes(parts[0], damaged);
            Survives(words);
        });
    }

    /// <summary>Every filter, index and kind of group that h5py writes, read without a format on top.</summary>
    [SkippableFact]
    public void TheHdf5Layer()
    {
        Skip.IfNot(Python.HasH5py, "Needs h5py.");
        Child.Run([Python.Program, Repository.Fixture("random_hdf5.py"), Folder, "1", $"{Math.Clamp(Cases, 12, 100)}"]);
        var cases = System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(In("cases.json")))!.AsArray();
        var files = cases
            .Where(written => (int)written!["files"]! == 1)
            .Select(written => (Bytes: File.ReadAllBytes((string)written!["file"]!), Group: (string)written["group"]!))
            .Where(file => file.Bytes.Length < 100_000)
            .Select(file => (file.Bytes, file.Group, Blocks: Checksummed.Hdf5Blocks(file.Bytes)))
            .ToArray();
        Fuzz("the HDF5 layer", cases: 20 * Cases, attempt: random =>
        {
            var (bytes, group, blocks) = files[random.Next(files.Length)];
            bool repairs = blocks.Count > 0 && random.Next(3) > 0;
            File.WriteAllBytes(Input, repairs ? Repaired(bytes, blocks, random) : Mutations.OfBytes(bytes, random));
            if (Record.Exception(() => ReadStart(group)) is { } failure)
            {
                Assert.True(failure is HelixInputException && failure.Message.Contains(Input, StringComparison.Ordinal), $"{failure}");
            }
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AMatlabVariableBeforeItIsCompressed(bool isCompressed)
    {
        var mat = new MatWriter(isCompressed: isCompressed);
        byte[] variable = mat.Structs("day", "units", mat.Cells("", mat.Doubles(1, 0.25, 0.5), mat.Doubles(1, 0.1, 0.7, 0.9)));
        File.WriteAllBytes(In("day.mat"), mat.File(variable));
        string[] words = Command("transform", In("day.mat"), "--window", "0:1");
        FuzzFile($"MATLAB v{(isCompressed ? 7 : 6)}", In("day.mat"), words, (_, random) => mat.File(Mutations.OfBytes(variable, random)));
    }

    private static byte[] Repaired(byte[] bytes, List<Range> blocks, Random random)
    {
        var block = blocks[random.Next(blocks.Count)];
        return Checksummed.Repair(Mutations.Within(bytes, block, random), block);
    }

    private void ReadStart(string group)
    {
        using var file = new Hdf5File(Input);
        file.Children(group);
        file.NumberAttribute(group, "number");
        var dataset = file.Dataset($"{group}/data");
        if (dataset.IsText || (dataset.IsNumeric && dataset.Length < 5000))
        {
            dataset.ToColumn("data");
            return;
        }

        var numbers = dataset.IsNumeric ? dataset.Numbers() : dataset.ComplexParts();
        numbers.OpenReader().Read(0, new double[Math.Min(numbers.Length, 5000)]);
    }
}
