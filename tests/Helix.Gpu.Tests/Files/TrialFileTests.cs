using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Tests.Support;
using PureHDF;
using PureHDF.Selections;

namespace Helix.Gpu.Tests.Files;

public sealed class TrialFileTests : CommandTest
{
    private static readonly TestRecording Small = TestRecording.Random(1, 4, 100, 3);

    [Theory]
    [InlineData(1, 2, 3, 4)]
    [InlineData(0, 1, 2, 3)]
    [InlineData(9, -4, 700, 2)]
    [InlineData(int.MaxValue, 0, int.MinValue, 5)]
    public void IdsOfAnyKindBecomePositions(int a, int b, int c, int d)
    {
        var recording = Small with { Ids = [a, b, c, d] };
        recording.AssertFingerprints(Transform(recording.WriteTrialFile(Input)));
        Assert.InRange((double)Run("bench", Input, "--runs", 1)["error"]!, 0, 5e-6);
    }

    [Fact]
    public void NumbersOfAnyWidthAreConverted()
    {
        var batch = TestRecording.OfFixtures.Batch();
        (TestRecording.OfFixtures with { Ids = [1, 2, 3, 4, 5, 6, 7] }).WriteTrialFile(
            Input,
            ("spikes/time", Array.ConvertAll(batch.Times.ToArray(), time => (float)time)),
            ("spikes/neuron", Array.ConvertAll(batch.Neurons.ToArray(), id => (double)id)),
            ("neurons/id", new byte[] { 1, 2, 3, 4, 5, 6, 7 }),
            ("trials/start", new long[,] { { 0, 1, 2, 3 } }));
        TestRecording.OfFixtures.AssertFingerprints(Transform(Input));
    }

    [Fact]
    public void AWindowLeavesOutTheTrialsOtherSpikes() =>
        (Small with { Starts = [0.25, 2.25, 4.25], Stops = [0.5, 2.5, 4.5] }).AssertFingerprints(Transform(Small.WriteTrialFile(Input), "--window", "0.25:0.5"));

    [Fact]
    public void InconsistentFilesAreRefusedByPlace()
    {
        int spikes = Small.Batch().Times.Length;
        AssertTransformRefused("/spikes/neuron[0] is neuron 51", Small.WriteTrialFile(Input, ("spikes/neuron", Enumerable.Repeat(51, spikes).ToArray())));
        AssertTransformRefused("whole number", Small.WriteTrialFile(Input, ("spikes/neuron", Enumerable.Repeat(1.5, spikes).ToArray())));
        AssertTransformRefused("/spikes/neuron has 3", Small.WriteTrialFile(Input, ("spikes/neuron", new int[3])));
        AssertTransformRefused("/trials/offset[2]", Small.WriteTrialFile(Input, ("trials/offset", new[] { 0, 9, 8, spikes })));
        AssertTransformRefused("row 1 has its stop", Small.WriteTrialFile(Input, ("trials/stop", new[] { 1, 1, 5 })));
        AssertTransformRefused("/trials/start", Small.WriteTrialFile(Input, ("trials/start", new[] { "a", "b", "c" })));
        AssertTransformRefused("newer Helix", Small.WriteTrialFile(Input, ("@format_version", 2)));
        AssertTransformRefused("33,554,432", Repository.Fixture("billion-neurons.h5"));
    }

    [Fact]
    public void VersionOneFilesStillOpen()
    {
        Complex[] expected = [0, 1, Complex.ImaginaryOne, .. new Complex[97]];
        Patterns.AssertClose(expected, Transform(Repository.Fixture("trials-v1.h5"))[0], 5e-6);
        Patterns.AssertClose(expected, ReadFingerprints(Repository.Fixture("fingerprints-v1.h5"))[0], 5e-6);
    }

    [Fact]
    public void ResultsRecordHowTheyWereMade()
    {
        Transform(Small.WriteTrialFile(Input, ("trials/row", new[] { 7, 8, 9 })), "--harmonic", 2, "--helices", "4,1-2");
        var provenance = ReadProvenance(Output);
        Assert.Equal((Input, 2), ((string)provenance["input"]!["path"]!, (int)provenance["options"]!["harmonic"]!));
        Assert.Equal([4, 1, 2], Read<int[]>("helices"));
        Assert.Equal([7, 8, 9], Read<long[]>("trials/source_row"));
    }

    [SkippableFact]
    public void RowsBeyondFourGigabytesLandInTheirPlace()
    {
        Skip.If(OperatingSystem.IsWindows() || new DriveInfo(Folder).AvailableFreeSpace < 6L << 30, "Needs a sparse file of 5 GB.");
        using (var file = new PendingFile(new(Output, [], force: false)))
        {
            var output = new Hdf5Output(file, "helix-test", new LargeDataset("a", ElementType.Float64, 600_000_000), new("b", ElementType.Int32, 1));
            output.Write(0, 599_999_999, BitConverter.GetBytes(2.5));
            output.Write(1, 0, BitConverter.GetBytes(7));
            output.Complete("{}", []);
            file.Commit();
        }

        using var written = H5File.OpenRead(Output);
        Assert.Equal([2.5], written.Dataset("a").Read<double[]>(new HyperslabSelection(599_999_999, 1)));
        Assert.Equal([7], written.Dataset("b").Read<int[]>());
    }
}
