using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.CommandLine;

public sealed class CommandLineTests : CommandTest
{
    [Theory]
    [InlineData("--window", "1:0", "A before B")]
    [InlineData("--window", "0:NaN", "A:B")]
    [InlineData("--helices", "0", "1 to 100")]
    [InlineData("--helices", "1-99999999999", "at most")]
    [InlineData("--harmonic", "1.5", "whole number")]
    [InlineData("--precision", "half", "single, double")]
    [InlineData("--memory", "2", "512M")]
    [InlineData("--memory", "1K", "or more")]
    [InlineData("--threads", "0", "from 1")]
    [InlineData("--align", "start", "--window")]
    [InlineData("--colour", "red", "transform --help")]
    public void BadOptionsAreRefusedWithTheirRange(string option, string value, string naming) => AssertTransformRefused(naming, Repository.Sample, option, value);

    [Fact]
    public void AMissingInputIsNamed() => AssertTransformRefused("does not exist", Input);

    [Fact]
    public void HelpGivesExamplesAndTheVersionIsPlain()
    {
        Assert.Equal(0, Status("transform", "--help"));
        Assert.Contains("helix transform data-samples", Printed, StringComparison.Ordinal);
        Assert.Equal(0, Status("--version"));
        Assert.True(Version.TryParse(Printed, out _));
    }

    [Fact]
    public void InfoSuggestsACommandThatWorks()
    {
        var recording = TestRecording.OfFixtures;
        recording.WriteNwb(Input, ("intervals/trials/start_time", null), ("intervals/epochs/start_time", recording.Starts), ("intervals/epochs/stop_time", recording.Stops));
        Assert.Equal(7, (int)Run("info", Input)["neurons"]!);
        Assert.Contains("--trials epochs", (string)Summary["try"]!, StringComparison.Ordinal);
        recording.AssertFingerprints(Transform(Input, "--trials", "epochs"));
    }

    [Fact]
    public void TextFromAFileCannotSteerTheTerminal()
    {
        TestRecording.OfFixtures.WriteNwb(Input, ("intervals/trials/\e[2Jx", new int[4]));
        Assert.Equal(0, Status("info", Input));
        Assert.Contains(@"\x1b[2Jx", Printed, StringComparison.Ordinal);
    }

    [Fact]
    public void SimulationPlantsPartialShiftedHelicesByCondition()
    {
        Run("simulate", "--neurons", 5000, "--trials", 4, "--condition", "3@0.25", "--condition", "none", "--share", 0.5, "--jitter", 0, "-o", Input);
        var rows = Transform(Input, "--helices", 3);
        Patterns.AssertClose([new(0, 0.5), new(0, 0.5), 0, 0], [.. rows.Select(row => row[0])], 0.1);
        Assert.Equal([1, 1, 2, 2], Read<long[]>("trials/condition"));
        Assert.Equal("direct", (string)Summary["kernel"]!);
    }

    [Fact]
    public void TheSampleIsWhatSimulateWrites()
    {
        Run("simulate", "--interleave", "-o", Input);
        Assert.Equal(Read<int[]>(Repository.Sample, "spikes/neuron"), Read<int[]>(Input, "spikes/neuron"));
    }

    [Fact]
    public void ProgressIsABarOnATerminalAndLinesInALog()
    {
        foreach (bool isTerminal in (bool[])[true, false])
        {
            using var text = new StringWriter();
            var error = TextWriter.Synchronized(text);
            using (var stage = new ProgressStage("Working", new(error, error, isTerminal)))
            {
                stage.Report(0.5);
                Child.WaitUntil(() =>
                {
                    lock (error)
                    {
                        return text.ToString().Contains("left", StringComparison.Ordinal);
                    }
                });
            }

            Assert.Equal(!isTerminal, text.ToString().StartsWith("Working: 50 % done, about", StringComparison.Ordinal));
        }
    }
}
