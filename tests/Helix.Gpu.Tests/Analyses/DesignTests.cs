using Helix.Gpu.Analysis;
using Helix.Gpu.Kernels.Spikes;

namespace Helix.Gpu.Tests.Analyses;

public sealed class DesignTests
{
    private readonly List<string> warnings = [];

    private AnalysisOptions Options => new() { Compute = new() { OnWarning = warnings.Add } };

    [Fact]
    public void MixedLabelsArePermutedOnlyWithinStretchesOfTime()
    {
        // Rows are listed backwards in time.
        int[] labels = [.. Enumerable.Range(0, 25).Select(row => row % 2)];
        var design = new LabelDesign(Labelled(labels, row => new(-row, 1 - row)), Options);
        Assert.Equal(Enumerable.Range(0, 25).Reverse(), design.Observations.Select(rows => rows[0]));
        Assert.All(Enumerable.Range(0, 50), draw => Assert.Equal(design.LabelOf[..13].Sum(), design.Permuted(draw)[..13].Sum()));
        Assert.NotEqual(design.LabelOf, design.Permuted(0));
        Assert.False(design.IsBlocked);
        Assert.Null(design.Doubt);
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(2, BlockHandling.Auto, 40, "so few blocks")]
    [InlineData(2, BlockHandling.Ignore, 40, null)]
    [InlineData(6, BlockHandling.Auto, 6, "cannot give a p below")]
    [InlineData(12, BlockHandling.Auto, 12, null)]
    public void BlocksAreObservationsWhereThereAreEnough(int blocks, BlockHandling handling, int observations, string? doubt)
    {
        int[] labels = [.. Enumerable.Range(0, 20 * blocks).Select(row => row / 20 % 2)];
        var design = new LabelDesign(Labelled(labels, row => new(row, row + 1)), Options with { Blocks = handling });
        Assert.True(design.IsBlocked);
        Assert.Equal(observations, design.Observations.Length);
        Assert.Equal(doubt is null, design.Doubt is null);
        Assert.Contains(doubt ?? "", design.Doubt ?? "", StringComparison.Ordinal);
        Assert.Equal(handling == BlockHandling.Auto, warnings.Any(warning => warning.Contains("blocks", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(2, true)]
    [InlineData(5, false)]
    public void UnequalWindowsAreADoubtOnlyIfTheyFollowTheLabel(int period, bool isDoubt)
    {
        int[] labels = [.. Enumerable.Range(0, 40).Select(row => row % 2)];
        var design = new LabelDesign(Labelled(labels, row => new(2 * row, 2 * row + (row % period == 0 ? 0.8 : 1))), Options);
        Assert.Equal(isDoubt, design.Doubt is not null);
        Assert.Contains("Window = (0, 0.8)", warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void OverlapIsFoundWhateverTheOrderAndLengths()
    {
        var random = new Random(1);
        Window[] windows = [.. Enumerable.Range(0, 200).Select(_ => random.Next(300)).Select(start => new Window(start, start + random.Next(1, 9)))];
        bool Overlap(int a, int b) => windows[a].Start < windows[b].Stop && windows[b].Start < windows[a].Stop;
        int[] held = [.. Enumerable.Range(0, 20).Select(at => 10 * at)];
        var timeline = new Timeline(windows);
        Assert.Equal(windows.Select((_, row) => held.Any(other => Overlap(row, other))), timeline.Touching(row => row % 10 == 0));

        int[] kept = timeline.WithoutOverlap();
        Assert.All(kept, row => Assert.Single(kept, other => Overlap(row, other)));
        Assert.All(Enumerable.Range(0, 200), row => Assert.Contains(kept, other => Overlap(row, other)));
    }

    [Fact]
    public void HolmsCorrectionRunsOverTheQuestionsThatCanBeAnswered()
    {
        Question[] questions = [new("a", 0.01, null), new("b", 0.03, null), new("c", 0.04, null), new("d", 0.001, "of blocks"), new("e", null, null)];
        var verdicts = Verdicts.Decide(questions, 0.05);
        Assert.Equal([Answer.Yes, Answer.NotFound, Answer.NotFound, Answer.CannotTell, Answer.CannotTell], verdicts.Values.Select(each => each.Answer));
        Assert.Equal([0.03, 0.06, 0.06, null, null], verdicts.Values.Select(each => each.CorrectedP is { } p ? Math.Round(p, 9) : (double?)null));
        Assert.Equal(Answer.CannotTell, Verdicts.Decide([new("a", 0.001, null), new("b", 0.5, null)], 0.0015)["a"].Answer);
    }

    [Fact]
    public void DiscoveriesOverAllTrialsAreBenjaminiAndHochbergs()
    {
        var overall = new OverallDiscoveries(0.05);
        overall.Add([0.001, 0.9, 0.012, 0.5, 0.3]);
        overall.Add([0.04, 0.011, 0.7, 0.2, 1]);
        var (count, threshold) = overall.Decide();
        Assert.Equal(3, count);
        Assert.InRange(threshold, 0.012, 0.0121);
    }

    [Fact]
    public void ANaNIsNeverADiscovery()
    {
        Assert.Equal(1, new NullDistribution([1, 2, 3]).P(double.NaN));
        Assert.Equal(0.5, new NullDistribution([1, double.NaN, 3]).P(9));
    }

    private static Labels Labelled(int[] labels, Func<int, Window> windowOf) =>
        new([.. labels.Select(label => $"{label}")], "", null, new([.. labels.Select((_, row) => windowOf(row))]));
}
