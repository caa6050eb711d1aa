using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Batches;

public sealed class ResumeTests : CommandTest
{
    /// <summary>Takes a few seconds on one core, in many batches.</summary>
    internal static readonly string[] SlowJob = ["significance", "--null", "jitter", "--jitter", "0.05", "--surrogates", "40000"];

    private string Journal => In(".helix-output.h5.journal");

    /// <summary>Whether a journal has anything after its first line.</summary>
    internal static bool HasSavedWork(string journal)
    {
        try
        {
            return File.ReadAllBytes(journal) is var bytes && Array.IndexOf(bytes, (byte)'\n') is > 0 and int end && bytes.Length > end + 1;
        }
        catch (Exception cause) when (cause is FileNotFoundException or DirectoryNotFoundException)
        {
            return false;
        }
    }

    [Fact]
    public void AKilledJobKeepsTheOldResultAndCarriesOnWithTheSameInputAndOptionsOnly()
    {
        File.Copy(Repository.Sample, Input);
        string[] job = [.. SlowJob, Input, "--resume", "-o", Output];
        Transform(Input);
        byte[] old = File.ReadAllBytes(Output), input = File.ReadAllBytes(Input);
        using (new Child([Repository.Program, .. job, "--threads", "1"]))
        {
            Child.WaitUntil(() => HasSavedWork(Journal));
        }

        Assert.Equal(old, File.ReadAllBytes(Output));
        AssertRefused("another seed", [.. job, "--seed", 1]);
        File.WriteAllBytes(Input, [.. input[..100], (byte)(input[100] ^ 1), .. input[101..]]);
        AssertRefused("another input", job);
        File.WriteAllBytes(Input, input);

        // As a power cut might leave it: a record that names the last row, but is not whole.
        File.AppendAllBytes(Journal, [75, .. new byte[30]]);
        var resumed = Run(job);
        Assert.InRange((int)resumed["resumed_trials"]!, 1, 74);
        Assert.Equal([Input, Output], Directory.GetFiles(Folder).Order());

        var whole = Run([.. SlowJob, Input, "-o", In("whole.h5")]);
        ShardTests.AssertSameResult(In("whole.h5"), Output);
        Assert.All(["trials", "spikes", "significant", "significant_fwer"], key => Assert.Equal((long)whole[key]!, (long)resumed[key]!));
        Assert.Equal(75, (int)Run(job)["resumed_trials"]!);
    }

    [Fact]
    public void AJobWithNoSpikesLeavesNothing() => AssertTransformRefused("No spike", Repository.Sample, "--resume", "--time-offset", 1e6);
}
