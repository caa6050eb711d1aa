using System.Runtime.InteropServices;
using Helix.Gpu.IO.Containers.Mat;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Files;

public sealed class MatlabTests : SourceTest
{
    private static readonly MatWriter Plain = new(), Packed = new(isCompressed: true);

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void EitherByteOrderIsReadWithNarrowNumbersAndEmptyCells(bool isBigEndian, bool isCompressed)
    {
        var mat = new MatWriter(isBigEndian, isCompressed);
        byte[] narrow = mat.Matrix(6, 2, 1, "", mat.Element<short>(3, [2, 300]));
        byte[] cells = mat.Cells("", mat.Doubles(1, 0.25, 70.5, 123), mat.Element<byte>(14, []), narrow);
        string path = Save(mat.File(mat.Matrix(16, 1, 1, "handle"), mat.Structs("day", "units", cells)));
        new TestRecording([[0.25, 70.5, 123], [], [2, 300]], [0], [400]).AssertFingerprints(Transform(path, "--window", "0:400"));
        AssertTransformRefused("function handle", path, "--window", "0:400", "--variable", "handle");
    }

    [Theory]
    [InlineData("cellexplorer-v7.mat")]
    [InlineData("cellexplorer-v73.mat")]
    public void CellExplorerNeedsNoVariableAndItsSamplesAreNotSeconds(string name)
    {
        string path = Repository.Fixture(name), trials = Write("trials.csv", "start,stop\n0,1\n1,2\n2,3\n3,4\n");
        TestRecording.OfFixtures.AssertFingerprints(Transform(path, "--trials", trials));
        Assert.Equal([1, 2, 3, 4, 5, 6, 7], Read<long[]>("neurons/id"));
        TestRecording.OfFixtures.AssertFingerprints(Transform(path, "--trials", trials, "--variable", "spikes.ts"));
        Transform(path, "--trials", trials, "--neurons-where", "region=ä", "--order-by", "cluID");
        Assert.Equal([2, 4, 6], Read<long[]>("neurons/id"));
    }

    [Theory]
    [InlineData("binned-v7.mat")]
    [InlineData("binned-v73.mat")]
    [InlineData("binned-sparse.mat")]
    public void BinnedTrialsKeepTheirCountsLengthsAndFields(string name)
    {
        string path = Repository.Fixture(name);
        AssertTransformRefused("bin width", path);
        var fingerprints = Transform(path, "--time-unit", "ms");
        Assert.Equal(["left", "right"], Read<string[]>("trials/condition"));
        Assert.Equal([7, 9], Read<long[]>("trials/trialId"));
        for (int trial = 0; trial < 2; trial++)
        {
            double[] counts = [.. Enumerable.Range(0, 3 * (20 + 10 * trial)).Select(at => (at % 3 + at / 3 + trial) % 3)];
            OfCounts(3, counts).AssertFingerprints([fingerprints[trial]]);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void LongRastersGiveTheSameBitsDenseOrSparse(int neurons)
    {
        var random = new Random(3);
        double[] counts = [.. Enumerable.Range(0, 40_000).Select(_ => Math.Max(0, random.Next(-2, 3)))];
        var dense = Transform(Save(Packed.File(Packed.Structs("dat", "spikes", Packed.Doubles(neurons, counts)))), "--sample-rate", 1000);
        OfCounts(neurons, counts).AssertFingerprints(dense);
        string sparse = Save(Plain.File(Plain.Structs("dat", "spikes", Plain.Sparse(neurons, counts))));
        Assert.Equal(dense, Transform(sparse, "--sample-rate", 1000));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(0.5)]
    [InlineData(double.NaN)]
    public void OnlyCountsAreBinnedSpikes(double value)
    {
        string path = Save(Plain.File(Plain.Structs("D", "data", Plain.Doubles(2, 0, 1, 0, 0), Plain.Doubles(2, 0, 1, value, 0))));
        AssertTransformRefused("not counts", path, "--sample-rate", 50);
    }

    [Fact]
    public void WhatIsNotTimesIsRefusedByName()
    {
        byte[] complex = Plain.Matrix(0x806, 1, 1, "", Plain.Element(9, [1.0]), Plain.Element(9, [2.0]));
        AssertRefused("complex", "info", Save(Plain.File(Plain.Cells("c", complex))));
        AssertRefused("text", "info", Save(Plain.File(Plain.Cells("c", Plain.Matrix(4, 1, 2, "", Plain.Element<ushort>(4, [65, 66]))))));
        AssertRefused("v4", "info", Save([.. MemoryMarshal.AsBytes<int>([0, 1, 1, 0, 2]), .. "x\0"u8, .. new byte[8]]));
        AssertRefused("no room", "info", Save(Plain.File(Plain.Matrix(1, 1 << 30, 1 << 30, "boast"))));
    }

    [Fact]
    public void AWrongOrMissingChecksumIsRefusedButOnlyInWhatIsRead()
    {
        byte[] file = Packed.File(Packed.Cells("good", Packed.Doubles(1, 0.5)));
        byte[] bad = Packed.File(Packed.Cells("bad", Packed.Doubles(1, [.. Enumerable.Range(0, 1000)])));
        byte[] cut = bad[..^4];
        BitConverter.TryWriteBytes(cut.AsSpan(132), cut.Length - 136);
        AssertRefused("checksum", "info", Save(cut));
        bad[^1] ^= 1;
        AssertRefused("checksum", "info", Save(bad));
        Assert.Equal(1, (int)Run("info", Save([.. file, .. bad[128..]]), "--variable", "good")["spikes"]!);
    }

    [Fact]
    public void AVariableBeyondTheBudgetIsSpilled()
    {
        double[] times = [.. Enumerable.Range(0, 20_000).Select(at => at / 7.0)];
        string path = Save(Packed.File(Packed.Cells("a", Packed.Doubles(1, 1, 2)), Packed.Cells("b", Packed.Doubles(1, times))));
        using var file = new Mat5File(path, memoryBytes: 0, CancellationToken.None);
        double[] First(string name) => ((MatNumbers)((MatCells)file.Variables.Field(name)!).Cell(0)).Values().ToDoubles();
        Assert.Equal([1, 2], First("a"));
        Assert.Equal(times, First("b"));
        Assert.Equal(0, file.HeldBytes);
    }

    [Fact]
    public void NoChangedByteCrashesTheReader()
    {
        byte[] file = File.ReadAllBytes(Repository.Fixture("binned-sparse.mat"));
        var random = new Random(1);
        for (int round = 0; round < 150; round++)
        {
            byte[] changed = [.. file];
            changed[random.Next(124, 600)] = (byte)random.Next(8);
            Assert.True(Status("info", Save(changed), "--sample-rate", 1000) is 0 or 2, Errors);
        }
    }

    private static TestRecording OfCounts(int neurons, double[] counts)
    {
        int bins = counts.Length / neurons;
        double[] Times(int neuron) =>
            [.. Enumerable.Range(0, bins).SelectMany(bin => Enumerable.Repeat(bin / 1000.0, (int)counts[bin * neurons + neuron]))];
        return new([.. Enumerable.Range(0, neurons).Select(Times)], [0], [bins / 1000.0]);
    }

    private string Save(byte[] bytes)
    {
        File.WriteAllBytes(In("input.mat"), bytes);
        return In("input.mat");
    }
}
