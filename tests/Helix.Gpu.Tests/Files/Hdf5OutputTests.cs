using System.Runtime.InteropServices;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Files;

/// <summary>Helix's own HDF5 writer, against the HDF5 library in h5py.</summary>
public sealed class Hdf5OutputTests : CommandTest
{
    private const string Checks = """
        import sys, h5py, numpy as np

        def same(dataset, values, dtype):
            assert dataset.dtype == np.dtype(dtype), (dataset.name, dataset.dtype)
            assert np.array_equal(dataset[()], np.array(values, dtype)), dataset.name

        def check(file):
            assert file.attrs["format"] == "helix-test"
            assert file.attrs["provenance"] == "µ" * 70_000
            assert file.attrs["format_version"] == 1 and file.attrs["format_version"].dtype == "<i4"
            same(file["single"], [[1 + 2j], [3 - 4j]], "<c8")
            same(file["deep/er/double"], [0.1 - 0.2j], "<c16")
            same(file["no rows"], np.empty((0, 3)), "<f8")
            same(file["deep/bytes"], [0, 255], "u1")
            same(file["matrix"], [[1, 2, 3], [4, 5, -6]], "<i4")
            same(file["größe"], [-2**63, 2**63 - 1], "<i8")
            same(file["floats"], [1e-40, -np.inf], "<f4")
            same(file["doubles"], [np.pi, -1e300], "<f8")
            same(file["none"], [], "<i8")
            assert h5py.check_string_dtype(file["texts"].dtype) == ("utf-8", None)
            assert list(file["texts"].asstr()) == ["", "é", "12345678", "x" * 100_000, "last"]
            assert list(file["many texts"].asstr()) == [str(n) if n % 2 else "" for n in range(70_000)]
            assert file["no texts"].shape == (0,)
            assert len(file["wide"]) == 3000
            same(file["wide/column 2999"], [2999], "<i4")

        with h5py.File(sys.argv[1], "r+") as file:
            check(file)
            assert len(file) == 12 and len(file.attrs) == 3
            for n in range(20):
                file.attrs[f"note {n}"] = "added"
                file[f"deep/added {n}"] = ["text"]
            file["matrix"].attrs["unit"] = "s"

        with h5py.File(sys.argv[1]) as file:
            check(file)
            assert file.attrs["note 19"] == "added"
        """;

    private static readonly string[] Texts = ["", "é", "12345678", new('x', 100_000), "last"];

    [SkippableFact]
    public void H5pyReadsEveryKindOfDatasetAndCanAddMore()
    {
        Skip.IfNot(Python.HasH5py, "Needs h5py.");
        WriteEveryKind();
        Child.Run([Python.Program, "-c", Checks, Output]);
    }

    [Fact]
    public void HelixReadsItsOwnTextsAndEmptyDatasets()
    {
        WriteEveryKind();
        using var file = new Hdf5File(Output);
        Assert.Equal(Texts, file.Dataset("texts").ToColumn("texts").Values);
        Assert.Empty(file.Dataset("no texts").ToColumn("texts").Values);
        Assert.Empty(file.Dataset("none").Vector().ToIntegers());
        Assert.Equal(3000, file.Children("wide").Length);
    }

    [Fact]
    public void WhatAnEarlierAttemptLeftIsCutOff()
    {
        const int LeftAt = 1 << 20;
        using (var file = new PendingFile(new(Output, [], force: false)))
        {
            file.Write(LeftAt, "left over"u8);
            new Hdf5Output(file, "helix-test").Complete("{}", []);
            file.Commit();
        }

        Assert.InRange(new FileInfo(Output).Length, 1, LeftAt);
    }

    private static Dictionary<string, Array> SmallDatasets()
    {
        var small = new Dictionary<string, Array>
        {
            ["deep/bytes"] = (byte[])[0, 255],
            ["matrix"] = (int[])[1, 2, 3, 4, 5, -6],
            ["größe"] = (long[])[long.MinValue, long.MaxValue],
            ["floats"] = (float[])[1e-40f, float.NegativeInfinity],
            ["doubles"] = (double[])[Math.PI, -1e300],
            ["none"] = Array.Empty<long>(),
            ["texts"] = Texts,
            ["many texts"] = Enumerable.Range(0, 70_000).Select(n => n % 2 == 1 ? $"{n}" : "").ToArray(),
            ["no texts"] = Array.Empty<string>(),
        };
        for (int column = 0; column < 3000; column++)
        {
            small[$"wide/column {column}"] = (int[])[column];
        }

        return small;
    }

    private void WriteEveryKind()
    {
        using var file = new PendingFile(new(Output, [], force: false));
        LargeDataset[] large =
        [
            new("single", ElementType.Complex64, 2, 1),
            new("no rows", ElementType.Float64, 0, 3),
            new("deep/er/double", ElementType.Complex128, 1),
        ];
        var output = new Hdf5Output(file, "helix-test", large);
        output.Write(0, 0, MemoryMarshal.AsBytes<float>([1, 2, 3, -4]));
        output.Write(2, 0, MemoryMarshal.AsBytes<double>([0.1, -0.2]));
        output.Complete(new('µ', 70_000), SmallDatasets(), new() { ["matrix"] = 2 });
        file.Commit();
    }
}
