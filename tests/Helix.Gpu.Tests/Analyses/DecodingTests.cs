using Helix.Gpu.Analysis;
using Helix.Gpu.Tests.Support;
using static Helix.Gpu.Tests.Support.Patterns;

namespace Helix.Gpu.Tests.Analyses;

public sealed class DecodingTests : CommandTest
{
    /// <summary>The expected values are from scikit-learn's SVC(kernel="linear", C=1) on the same rows.</summary>
    [Theory]
    [InlineData(40, -0.211770, 0.996577, 0.945082, 0.737029)]
    [InlineData(6, 0.010165, 0.503962, -0.087857, -0.002228, 0.083584, 0.145555, 0.368416, 0.294714, 0.257464, 0.048183)]
    public void TheSvmMatchesLibsvm(int count, double intercept, params double[] weights)
    {
        double[][] rows = [.. Enumerable.Range(0, count).Select(i => weights.Select((_, j) => Math.Sin(1 + i * i * (j + 1) * 0.37 + j) + (i < count / 2 ? 0.3 : -0.3)).ToArray())];
        var fitted = LinearSvm.Fit(rows[..(count / 2)], rows[(count / 2)..]);
        AssertClose([intercept, .. weights.Select(weight => (Complex)weight)], [fitted.Intercept, .. fitted.Weights.Select(weight => (Complex)weight)], 1e-5);
    }

    [Theory]
    [InlineData("svm")]
    [InlineData("centroid")]
    public void PlantedHelicesDecodeWhereCountsDoNot(string method)
    {
        var result = Run("decode", Repository.Sample, "--label", "condition", "--method", method, "--permutations", 19);
        Assert.InRange((double)result["accuracy"]!, 0.95, 1);
        Assert.InRange((double)result["rate_accuracy"]!, 0.1, 0.55);
        Assert.Equal((1 / 3.0, 0.05), ((double)result["chance"]!, (double)result["p"]!));
        Assert.All(result["confusion"]!.AsArray(), row => Assert.Equal(25, row!.AsArray().Sum(count => (int)count!)));
    }

    [Fact]
    public void ChoosingHelicesInsideTheFoldsDoesNotLeak()
    {
        var set = FingerprintSet.Of(HelixTransform.ComputeBatch(NoiseBatch(1, 2000, [.. Enumerable.Repeat(1000, 100)])));
        var labels = new Labels([.. Enumerable.Range(0, 100).Select(trial => $"{trial % 2}")]);
        Assert.InRange(Decoding.Of(set, labels).Accuracy, 0.3, 0.65);

        int[] peeked = HelixRanking.Best(set, labels.Of, new int[100], 10, new())[^1];
        Assert.InRange(Decoding.Of(set.Only([.. peeked.Select(column => column + 1)]), labels).Accuracy, 0.75, 1);
    }

    [Fact]
    public void FoldsAreStratifiedAndKeepATrialsWindowsTogether()
    {
        var labels = new Labels([.. Enumerable.Range(0, 90).Select(row => row < 30 ? "a" : "b")], "", [.. Enumerable.Range(0, 90).Select(row => row / 3L)], null);
        foreach (int permutation in (int[])[0, 1])
        {
            var folds = new Folds(labels, new(labels, new()), 5, 0, permutation);
            Assert.All(folds.FoldOf.Zip(folds.LabelOf).Chunk(3), windows => Assert.Single(windows.Distinct()));
            Assert.All(folds.FoldOf.Zip(folds.LabelOf).CountBy(cell => cell), cell => Assert.Equal(cell.Key.Second == 0 ? 6 : 12, cell.Value));
        }
    }

    [Fact]
    public void EpochsAreDecodedEachInItsOwnWindow()
    {
        var epochs = Run("decode", Repository.Sample, "--label", "condition", "--epoch", "all=start:0:1", "--epoch", "end=stop:-0.02:0")["epochs"]!;
        Assert.Equal((double)Summary["accuracy"]!, (double)epochs[0]!["accuracy"]!);
        Assert.InRange((double)epochs[1]!["accuracy"]!, 0, 0.9);
    }

    [Fact]
    public void UnusableLabelsAreRefusedAndMissingOnesCounted()
    {
        var trials = Enumerable.Range(0, 30).ToArray();
        (TestRecording.Random(1, 8, 300, 30) with
        {
            Columns = new()
            {
                ["same"] = Array.ConvertAll(trials, _ => "x"),
                ["rare"] = Array.ConvertAll(trials, trial => trial < 3 ? "few" : "many"),
                ["speed"] = Array.ConvertAll(trials, trial => Math.Sqrt(trial)),
                ["gappy"] = Array.ConvertAll(trials, trial => trial < 4 ? double.NaN : trial % 2),
            },
        }).WriteNwb(Input);
        AssertRefused("only one value", "decode", Input, "--label", "same");
        AssertRefused("'few' has 3 trials", "decode", Input, "--label", "rare");
        AssertRefused("continuous", "decode", Input, "--label", "speed");
        Assert.Equal((4, 26), ((int)Run("decode", Input, "--label", "gappy")["unlabelled_trials"]!, (int)Summary["trials"]!));
    }
}
