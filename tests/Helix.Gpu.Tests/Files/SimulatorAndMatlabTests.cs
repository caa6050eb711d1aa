using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Files;

public sealed class SimulatorAndMatlabTests : SourceTest
{
    [Theory]
    [InlineData("spikes/v1", "node_ids", "ms", 1000)]
    [InlineData("spikes/v1", "node_ids", "s", 1)]
    [InlineData("spikes", "gids", null, 1000)]
    public void SonataFollowsItsUnitsInBothLayouts(string group, string ids, string? unit, int scale)
    {
        TestRecording.WriteHdf5(
            Input, ($"{group}/timestamps", Array.ConvertAll(Spikes, spike => spike.Time * scale)), ($"{group}/{ids}", Array.ConvertAll(Spikes, spike => (ulong)spike.Id)), ($"{group}/timestamps@units", unit));
        Known.AssertFingerprints(Transform(Input, "--trials", Trials));
        Assert.Equal(unit is null, Errors.Contains("taken as milliseconds", StringComparison.Ordinal));
    }

    [Fact]
    public void SeveralPopulationsNeedAChoiceThatInfoOffers()
    {
        string text = Write("spikes.csv", "timestamps population node_ids\n" + string.Concat(Spikes.Select(spike => $"{spike.Time * 1000} v1 {spike.Id}\n500.5 lgn 0\n"))), trials = Trials;
        AssertTransformRefused("lgn, v1. Choose one with --population", text, "--trials", trials);
        Known.AssertFingerprints(Transform(text, "--trials", trials, "--population", "v1"));
        Assert.Contains("--population lgn", (string)Run("info", text)["try"]!, StringComparison.Ordinal);
    }

    [Fact]
    public void NestFilesAreReadTogether()
    {
        string Part(int rank) => Write(
            $"nest/r-{rank}.dat", "# NEST version: 3\n# RecordingBackendASCII version: 2\nsender\ttime_ms\n" + string.Concat(Spikes.Where(spike => spike.Id % 2 == rank).Select(spike => $"{spike.Id}\t{spike.Time * 1000}\n")));
        Known.AssertFingerprints(Transform(Part(0), Part(1), Part(2), "--trials", Trials));
        Known.AssertFingerprints(Transform(In("nest"), "--trials", Trials));
        AssertTransformRefused("each once", Part(0), Part(0), "--trials", Trials);
        Known.AssertFingerprints(Transform(Write("old.gdf", string.Concat(Spikes.Select(spike => $"{spike.Id}\t{spike.Time * 1000}\t\n"))), "--trials", Trials));
    }

    [Fact]
    public void NestStepsNeedTheResolution()
    {
        string steps = Write("steps.dat", "sender\ttime_step\ttime_offset\n" + string.Concat(Spikes.Select(spike => $"{spike.Id}\t{Math.Ceiling(spike.Time * 1000)}\t{Math.Ceiling(spike.Time * 1000) - spike.Time * 1000}\n")));
        AssertTransformRefused("--sample-rate", steps, "--window", "0:1");
        Known.AssertFingerprints(Transform(steps, "--trials", Trials, "--sample-rate", 1000));
    }

    [Fact]
    public void MatlabCellsHoldNeuronsOrNeuronsByTrials()
    {
        string cells = Repository.Fixture("cells.mat"), trials = Write("trials.csv", "start,stop\n0,1\n1,2\n2,3\n3,4\n");
        AssertTransformRefused("--variable", cells, "--trials", trials);
        TestRecording.OfFixtures.AssertFingerprints(Transform(cells, "--variable", "spikes.times", "--trials", trials));
        TestRecording.OfFixtures.AssertFingerprints(Transform(cells, "--variable", "by_trial", "--window", "0:1"));
        TestRecording.OfFixtures.AssertFingerprints(Transform(cells, "--variable", "by_trial", "--trials", trials));
    }

    [Fact]
    public void AMatFileCutInItsHeaderIsTruncated() =>
        AssertRefused("truncated", "info", Write("old.mat", "MATLAB 5.0 MAT-file, Platform: GLNXA64"));
}
