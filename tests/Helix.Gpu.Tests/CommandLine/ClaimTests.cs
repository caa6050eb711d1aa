using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.Results.Claims;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.CommandLine;

public sealed class ClaimTests : CommandTest
{
    private static ClaimOwner Elsewhere => ClaimOwner.New() with { Host = "node17" };

    private static ClaimOwner Dead => ClaimOwner.New() with { Start = "0" };

    [Theory]
    [InlineData("transform")]
    [InlineData("significance", "--shard", "0/2")]
    [InlineData("trace", "--helices", "1")]
    [InlineData("compare")]
    [InlineData("contrast", "--label", "condition")]
    [InlineData("merge")]
    public void ARivalAndALongNameAreRefused(params string[] words)
    {
        using var first = NewPath().Hold();
        AssertRefused($"process {Environment.ProcessId} on", [.. words, Repository.Sample, "-o", Output]);
        AssertRefused("too long", [.. words, Repository.Sample, "-o", In(new('n', 256))]);
    }

    [SkippableFact]
    public void TheLongestNameIsWrittenButNotResumed()
    {
        Skip.If(OperatingSystem.IsWindows(), "Its paths are shorter.");
        string longest = In(new('n', 255));
        AssertRefused("too long", "transform", Repository.Sample, "--resume", "-o", longest);
        Run("transform", Repository.Sample, "-o", longest);
        Assert.Equal([longest], Directory.GetFiles(Folder));
    }

    [SkippableFact]
    public void OneOfManyTakesOverAndOnlyThisOutputsLeftoversGo()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Needs /proc.");
        string path = ClaimPath();
        for (int round = 0; round < 30; round++)
        {
            File.WriteAllText(path, Dead.Text);
            File.WriteAllText(path + "+", Dead.Text);
            var files = new PendingFile?[6];
            var takers = Enumerable.Range(0, files.Length).Select(at => new Thread(() => files[at] = TryOpen())).ToList();
            takers.ForEach(taker => taker.Start());
            takers.ForEach(taker => taker.Join());
            Assert.Single(files.OfType<PendingFile>()).Dispose();
        }

        string others = In(".helix-output.h5.old.partial");
        string[] leftovers = [others, Path.ChangeExtension(path, "left.partial"), In(".helix-output.h5.journal")];
        Array.ForEach(leftovers, left => File.WriteAllText(left, ""));
        Run("simulate", "-o", Output);
        Assert.Equal([others, Output], Directory.GetFiles(Folder).Order(StringComparer.Ordinal));
    }

    [Fact]
    public async Task AHeartbeatFromAnotherHostIsARefusalWhateverItsClockSays()
    {
        string path = ClaimPath(), text = Elsewhere.Text;
        File.WriteAllText(path, text);
        var second = Task.Run(() => NewPath().Probe());
        for (int beat = 0; !second.IsCompleted; beat++)
        {
            File.SetLastWriteTimeUtc(path, DateTime.UnixEpoch.AddSeconds(beat));
            await Task.Delay(20);
        }

        Assert.Contains("on node17", (await Assert.ThrowsAsync<HelixInputException>(() => second)).Message, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void ASilentOwnerIsSucceededAndCanDoNoHarm(bool isGarbled)
    {
        Skip.If(OperatingSystem.IsWindows(), "An open file cannot be replaced there.");
        string path = ClaimPath(), kept = In(".helix-output.h5.partial");
        using var first = new PendingFile(NewPath(), kept);
        first.Write(0, "saved"u8);
        File.Delete(path);
        File.WriteAllText(path, isGarbled ? "" : Elsewhere.Text);
        File.SetLastWriteTimeUtc(path, DateTime.UnixEpoch);

        using var second = new PendingFile(NewPath(), kept);
        first.Stream.Write("spoilt"u8);
        Assert.Throws<HelixException>(() => first.Write(0, "spoilt"u8));
        Assert.Contains("lost its claim", Assert.Throws<HelixException>(first.Commit).Message, StringComparison.Ordinal);
        first.Dispose();
        second.Commit();
        Assert.Equal("saved", File.ReadAllText(Output));
    }

    private OutputPath NewPath() => new(Output, [], force: false);

    private PendingFile? TryOpen()
    {
        try
        {
            return new(NewPath());
        }
        catch (HelixException)
        {
            return null;
        }
    }

    private string ClaimPath()
    {
        using var claim = NewPath().Hold();
        return Assert.Single(Directory.GetFiles(Folder, "*.claim"));
    }
}
