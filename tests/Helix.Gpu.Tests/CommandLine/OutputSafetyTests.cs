using Helix.Gpu.IO.Results;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.CommandLine;

public sealed class OutputSafetyTests : CommandTest
{
    [Fact]
    public void AnotherProgramsFileNeedsForce()
    {
        File.WriteAllText(Output, "a thesis");
        AssertTransformRefused("--force", Repository.Sample);
        Assert.Equal("a thesis", File.ReadAllText(Output));
        Assert.Equal(75, Transform(Repository.Sample, "--force").Length);
    }

    [SkippableFact]
    public void TheInputIsNeverReplacedEvenThroughALink()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need privileges on Windows.");
        File.Copy(Repository.Sample, Output);
        Directory.CreateSymbolicLink(In("again"), Folder);
        AssertTransformRefused("never replaced", Output, "--force");
        AssertTransformRefused("never replaced", In("again/output.h5"), "--force");
        Assert.Equal(File.ReadAllBytes(Repository.Sample), File.ReadAllBytes(Output));
    }

    [Fact]
    public void ImpossibleOutputsAreRefused()
    {
        AssertRefused("is a folder", "transform", Repository.Sample, "-o", Folder);
        AssertRefused("does not exist", "transform", Repository.Sample, "-o", In("missing/out.h5"));
    }

    [Fact]
    public void AResultLargerThanTheDiskIsRefusedAtOnce()
    {
        using var file = new PendingFile(new(Output, [], force: false));
        Assert.Contains("free space", Assert.Throws<HelixException>(() => file.Reserve(1L << 60)).Message, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void AFailedWriteKeepsTheEarlierResult()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Needs ulimit.");
        var earlier = Transform(Repository.Sample, "--helices", 1);

        // The runtime's own code pages count against the limit unless it maps them anonymously.
        using var child = new Child(
            ["bash", "-c", "ulimit -f 20; exec \"$@\"", "-", Repository.Program, "transform", Repository.Sample, "-o", Output],
            new Dictionary<string, string> { ["DOTNET_EnableWriteXorExecute"] = "0" });
        var (status, _, errors) = child.Finish();
        Assert.Equal(1, status);
        Assert.Contains("cannot be written", errors, StringComparison.Ordinal);
        Assert.Equal(earlier, ReadFingerprints(Assert.Single(Directory.GetFiles(Folder))));
    }

    [SkippableFact]
    public void ASignalStopsTheRunAndLeavesNothing()
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs kill.");
        Run("simulate", "--neurons", 30_000, "--trials", 4, "-o", Input);
        using var child = new Child([Repository.Program, "transform", Input, "--device", "reference", "-o", Output]);
        Child.WaitUntil(() => Directory.GetFiles(Folder, "*.partial").Length == 1);
        Child.Run(["bash", "-c", $"kill -TERM {child.Id}"]);
        var (status, _, errors) = child.Finish();
        Assert.Equal(1, status);
        Assert.Contains("Stopped", errors, StringComparison.Ordinal);
        Assert.Equal([Input], Directory.GetFiles(Folder));
    }
}
