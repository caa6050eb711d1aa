using Helix.Gpu.Workflows;

namespace Helix.Gpu.Tests.Batches;

public sealed class LongTrialTests : SavedWorkTest
{
    private const string Counting = "Counting surrogates";

    /// <summary>Is counted in five steps.</summary>
    protected override SignificanceSettings Job =>
        new() { Null = NullModel.Jitter, JitterSeconds = 0.1, Surrogates = 4000, Threads = 1, Device = "cpu", Verify = VerifyMode.Sample };

    private string Tally => In(".helix-output.h5.tallies/0");

    [Theory]
    [InlineData("intact", true)]
    [InlineData("damaged", false)]
    [InlineData("another seed", false)]
    public void ATrialCarriesOnFromCountsThatAreItsOwnAndIntact(string state, bool carriesOn)
    {
        StopWhen(HasSavedCounts, state == "another seed" ? Job with { Seed = 1 } : Job);
        if (state == "damaged")
        {
            Flip(Tally, 30);
        }
        else if (state == "another seed")
        {
            Assert.Contains("another seed", Assert.Throws<HelixInputException>(() => Resume()).Message, StringComparison.Ordinal);
            File.Delete(Journal);
        }

        var shares = new List<double>();
        var resumed = Resume(progress => shares.Add(progress.Stage == Counting ? progress.Share : 0));
        Assert.Equal(carriesOn, shares.First(share => share > 0) > 0.3);
        Assert.Equal(state == "damaged", resumed.Warnings.Any(warning => warning.Contains("damaged", StringComparison.Ordinal)));
        AssertAsUnbroken(resumed);
    }

    protected override SignificanceResult Compute(SignificanceSettings settings)
    {
        var random = new Random(2);
        double[][] trains =
            [.. Enumerable.Range(0, 20).Select(_ => Enumerable.Range(0, 1000).Select(_ => random.NextDouble()).Order().ToArray())];
        using var recording = Recording.Of(trains);
        return recording.Trials(new() { Window = (0, 1) }).Significance(settings);
    }

    /// <summary>Holds each step up until a save is due.</summary>
    private bool HasSavedCounts(StageProgress progress)
    {
        if (progress.Stage == Counting && progress.Share > 0 && !File.Exists(Tally))
        {
            Thread.Sleep(550);
            return false;
        }

        return File.Exists(Tally);
    }
}
