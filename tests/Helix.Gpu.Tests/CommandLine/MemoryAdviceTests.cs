using System.Text.RegularExpressions;
using Helix.Gpu.Tests.Support;
using Helix.Gpu.Workflows.Settings;

namespace Helix.Gpu.Tests.CommandLine;

public sealed class MemoryAdviceTests : CommandTest
{
    [Theory]
    [InlineData("transform -o OUT")]
    [InlineData("transform -o OUT --sliding 0.2:0.1")]
    [InlineData("bench --runs 1")]
    [InlineData("compare -o OUT")]
    [InlineData("compare -o OUT --sliding 0.2:0.1")]
    [InlineData("contrast -o OUT --label condition")]
    [InlineData("decode --label condition --folds 3")]
    [InlineData("decode --label condition --folds 3 --method centroid")]
    [InlineData("decode --label condition --folds 3 --method multiscale --harmonics 0-2")]
    [InlineData("significance -o OUT --null shift --surrogates 19")]
    [InlineData("significance -o OUT --null uniform --surrogates 19")]
    [InlineData("significance -o OUT --null jitter --jitter 0.02 --surrogates 19")]
    [InlineData("significance -o OUT --null trials --surrogates 19")]
    public void TheAdviceOfARefusalIsEnough(string command)
    {
        Run("simulate", "--trials", 24, "--neurons", 1000, "-o", Input);
        string[] words = [.. command.Split(' ').Select(word => word == "OUT" ? Output : word), Input];
        Assert.Equal(2, Status([.. words, "--memory", "1K"]));
        Run([.. words, "--memory", Advice()]);
    }

    [Fact]
    public void AReportWithTheAdvisedBudgetLeavesNoTestOut()
    {
        Run("simulate", "--trials", 24, "--neurons", 30, "-o", Input);
        string[] words = ["analyze", Input, "--label", "condition", "-o", In("report")];
        Assert.Equal(2, Status([.. words, "--memory", "1K"]));
        Run([.. words, "--memory", Advice()]);
        Assert.DoesNotContain("memory budget", Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--sliding", "0.1:2e-5", "windows needs")]
    [InlineData("--neurons", "1-2000000", "neurons needs")]
    [InlineData("--helices", "1-2000000", "must be within 1 to")]
    public void ALongRangeIsRefusedBeforeItIsWrittenOut(string option, string range, string naming)
    {
        Run("simulate", "-o", Input);
        long before = GC.GetAllocatedBytesForCurrentThread();
        AssertTransformRefused(naming, Input, option, range, "--memory", "32M");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 6 << 20);
    }

    [Fact]
    public void RunsKeepAnyList()
    {
        long[] numbers = [5, 4, 3, 3, 3, long.MaxValue, long.MinValue, 7, 9, 11, 12, -1];
        var runs = new NumberRuns<long>(numbers);
        Assert.Equal(numbers, runs.ToArray());
        Assert.Equal(numbers, Enumerable.Range(0, runs.Count).Select(index => runs[index]));
    }

    private string Advice() => Regex.Matches(Errors, @"--memory (\d+M)")[^1].Groups[1].Value;
}
