using System.Globalization;
using System.Text.Json;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Files;

/// <summary>Random files written by h5py. HELIX_HDF5_SEED and HELIX_HDF5_CASES choose other ones, or more.</summary>
public sealed class Hdf5DifferentialTests : CommandTest
{
    private const string Python = "/usr/bin/python3";

    [SkippableFact]
    public void HelixReadsWhatH5pyReadsOrRefusesByName()
    {
        var failures = new List<string>();
        var cases = Write(Environment.GetEnvironmentVariable("HELIX_HDF5_CASES") ?? "300");
        foreach (var expected in cases)
        {
            if (Record.Exception(() => Check(expected)) is { } failure)
            {
                failures.Add($"Case {expected.Number} ({expected.Kind}): {failure.Message}");
            }
        }

        Assert.NotEmpty(cases);
        Assert.True(failures.Count == 0, $"{failures.Count} failed.\n{string.Join('\n', failures.Take(20))}");
    }

    [SkippableFact]
    public void DamageGivesValuesOrARefusalThatNamesTheFile()
    {
        var random = new Random(1);
        int refused = 0;
        foreach (var expected in Write("30").Where(written => written is { Files: 1, Refusals: [] }))
        {
            byte[] sound = File.ReadAllBytes(expected.File);
            for (int round = 0; round < 40; round++)
            {
                byte[] damaged = [.. sound];
                damaged[random.Next(damaged.Length)] ^= (byte)random.Next(1, 256);
                File.WriteAllBytes(Input, damaged);
                if (Record.Exception(() => ReadStart(expected)) is { } failure)
                {
                    Assert.Contains(Input, Assert.IsType<HelixInputException>(failure).Message, StringComparison.Ordinal);
                    refused++;
                }
            }
        }

        Assert.NotEqual(0, refused);
    }

    private static void Check(Case expected)
    {
        using var file = new Hdf5File(expected.File);
        string group = expected.Group, data = $"{group}/data";
        Assert.Equal(expected.Children.Order(StringComparer.Ordinal), file.Children(group));
        Assert.Equal(["dangling"], file.BrokenLinks(group));
        var broken = Assert.Throws<HelixInputException>(() => file.Dataset($"{group}/dangling"));
        Assert.Contains("the link dangling", broken.Message, StringComparison.Ordinal);
        Assert.All(expected.Attributes, attribute => Assert.Equal(attribute.Value, file.TextAttribute(group, attribute.Key)));
        Assert.Equal(expected.Number, file.NumberAttribute(group, "number"));
        Assert.All(expected.Children, name => Assert.Equal(name != "type", file.RefersTo(group, "reference", $"{group}/{name}")));
        Assert.Equal(expected.Shape, file.ReferencedDataset(group, "reference")!.Shape);
        Assert.Equal(expected.Files, file.Files.Count);
        try
        {
            CheckValues(expected, file.Dataset(data));
        }
        catch (HelixInputException refusal) when (expected.Refusals.Any(refusal.Message.Contains))
        {
            Assert.Contains(data, refusal.Message, StringComparison.Ordinal);
        }
    }

    private static void CheckValues(Case expected, Hdf5Dataset dataset)
    {
        if (expected.Kind is "text" or "fixed text" or "enum")
        {
            Assert.Equal(expected.Values, (string[])dataset.ToColumn("data").Values);
            return;
        }

        double[] values = Array.ConvertAll(expected.Values, text => double.Parse(text, CultureInfo.InvariantCulture));
        var numbers = expected.Kind == "complex" ? dataset.ComplexParts() : dataset.Numbers();
        Assert.DoesNotContain(double.NaN, values);
        Assert.Equal(values, numbers.ToDoubles());

        double[] tail = new double[values.Length / 3];
        numbers.OpenReader().Read(values.Length - tail.Length, tail);
        Assert.Equal(values[^tail.Length..], tail);
        Assert.Equal(expected.Kind == "boolean", dataset.IsNumeric && dataset.ToColumn("data").IsBoolean);
    }

    private static bool HasH5py()
    {
        using var child = new Child([Python, "-c", "import h5py"]);
        return child.Finish().Status == 0;
    }

    private void ReadStart(Case expected)
    {
        using var file = new Hdf5File(Input);
        file.Children(expected.Group);
        file.NumberAttribute(expected.Group, "number");
        var dataset = file.Dataset($"{expected.Group}/data");
        if (dataset.IsText)
        {
            dataset.ToColumn("data");
            return;
        }

        var numbers = expected.Kind == "complex" ? dataset.ComplexParts() : dataset.Numbers();
        numbers.OpenReader().Read(0, new double[Math.Min(numbers.Length, 5000)]);
    }

    private Case[] Write(string count)
    {
        Skip.IfNot(File.Exists(Python) && HasH5py(), "Needs h5py.");
        string seed = Environment.GetEnvironmentVariable("HELIX_HDF5_SEED") ?? "1";
        Child.Run([Python, Repository.Fixture("random_hdf5.py"), Folder, seed, count]);
        return JsonSerializer.Deserialize<Case[]>(File.ReadAllText(In("cases.json")), JsonSerializerOptions.Web)!;
    }

    /// <summary>A file and its contents. Only the refusals listed are allowed.</summary>
    private sealed record Case(
        int Number, string File, int Files, string Group, string Kind, long[] Shape,
        string[] Values, string[] Refusals, string[] Children, Dictionary<string, string> Attributes);
}
