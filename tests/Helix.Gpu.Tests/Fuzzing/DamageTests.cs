using System.Runtime.InteropServices;
using System.Text;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Fuzzing;

/// <summary>Particular damage that once got through.</summary>
public sealed class DamageTests : FuzzTest
{
    [SkippableFact]
    public void AChunkThatStopsBeforeItsChecksumIsRefused()
    {
        using var file = Written("(4,), 'f8', chunks=(4,), compression='gzip'", ".id.write_direct_chunk((0,), zlib.compress(bytes(32))[:-4])");
        var refusal = Assert.Throws<HelixInputException>(() => file.Dataset("x").ToColumn("x"));
        Assert.Contains("does not end in its checksum", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(float.NaN, 0)]
    [InlineData(float.PositiveInfinity, 3)]
    [InlineData(-1e30f, 17)]
    public void AnImpossibleFingerprintIsRefused(float value, int at)
    {
        Run("simulate", "--trials", 6, "--neurons", 9, "-o", Input);
        Run("transform", Input, "-o", In("mu.h5"));
        byte[] bytes = File.ReadAllBytes(In("mu.h5"));
        int start = bytes.AsSpan().IndexOf(MemoryMarshal.AsBytes<ComplexSingle>(Read<ComplexSingle[]>(In("mu.h5"), "mu")));
        BitConverter.GetBytes(value).CopyTo(bytes, start + sizeof(float) * at);
        File.WriteAllBytes(In("mu.h5"), bytes);
        AssertRefused("mu.h5: /mu is damaged", "compare", In("mu.h5"), "-o", Output);
    }

    [SkippableTheory]
    [InlineData("(4,), 'S10000000', chunks=(1,), compression='gzip'", "declares")]
    [InlineData("data=[1.0], chunks=(5000000,), maxshape=(None,), compression='gzip'", "smaller chunks")]
    [InlineData("(10**8,), 'f8', chunks=(100,)", "larger than its file")]
    [InlineData("(10**8,), 'f8', chunks=(100,), fillvalue=1", "larger than its file")]
    [InlineData("(10**8,), 'f8', fillvalue=1", "never written")]
    public void ASizeThatTheFileCannotBackIsRefusedBeforeMemoryIsTaken(string dataset, string naming)
    {
        using var file = Written(dataset);
        long before = GC.GetAllocatedBytesForCurrentThread();
        var refusal = Assert.Throws<HelixInputException>(() => file.Dataset("x").ToColumn("x"));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
        Assert.Contains(naming, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AParquetListLongerThanItsFileIsRefused()
    {
        // A footer whose ninth field is a list of 2³⁰ booleans.
        byte[] footer = [0x99, 0xF1, 0x80, 0x80, 0x80, 0x80, 0x04, 0x00];
        File.WriteAllBytes(In("trials.parquet"), [.. "PAR1"u8, .. footer, .. BitConverter.GetBytes(footer.Length), .. "PAR1"u8]);
        AssertRefused("declares more than it holds", "transform", Repository.Sample, "--trials", In("trials.parquet"), "-o", Output);
    }

    [Fact]
    public void ALongRangeOfHarmonicsIsRefusedBeforeItIsListed()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        AssertRefused("harmonics", "decode", Repository.Sample, "--label", "side", "--method", "multiscale", "--harmonics", "0-20000000");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 16 << 20);
    }

    [Fact]
    public void AMatlabVariableIsVerifiedEvenIfItIsPassedOver()
    {
        var mat = new MatWriter(isCompressed: true);
        byte[] other = mat.Matrix(16, 1, 1, "other", mat.Element(9, new double[1000]));
        byte[] bytes = mat.File(mat.Cells("units", mat.Doubles(1, 0.25, 0.5), mat.Doubles(1, 0.1, 0.7)), other);
        bytes[^1] ^= 1;
        File.WriteAllBytes(In("day.mat"), bytes);
        AssertTransformRefused("checksum", In("day.mat"), "--window", "0:1");
    }

    [Theory]
    [InlineData("\"index\":", "\"indey\":")]
    [InlineData("\"index\":", "\"count\":")]
    [InlineData("\"count\":2", "\"count\":0")]
    [InlineData("\"all_trials\"", "\"all_triala\"")]
    [InlineData("\"run\"", "\"ruo\"")]
    [InlineData("\"options\"", "\"optionr\"")]
    [InlineData("\"kernel\":\"", "\"kernek\":\"")]
    [InlineData("\"0/2\"", "\"x/2\"")]
    public void APartWithDamagedProvenanceIsRefusedByName(string sound, string damaged)
    {
        string[] parts = [In("0.h5"), In("1.h5")];
        Run("transform", Repository.Sample, "--shard", "0/2", "-o", parts[0]);
        Run("transform", Repository.Sample, "--shard", "1/2", "-o", parts[1]);
        string text = File.ReadAllText(parts[0], Encoding.Latin1);
        File.WriteAllText(parts[0], text.Replace(sound, damaged, StringComparison.Ordinal), Encoding.Latin1);
        AssertRefused(parts[0], ["merge", .. parts, "-o", Output]);
    }

    private Hdf5File Written(string dataset, string then = "")
    {
        Skip.IfNot(Python.HasH5py, "Needs h5py.");
        string script = $"import h5py, sys, zlib\nwith h5py.File(sys.argv[1], 'w') as f: f.create_dataset('x', {dataset}){then}";
        Child.Run([Python.Program, "-c", script, Input]);
        return new(Input);
    }
}
