using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Files;

/// <summary>Damaged input gives a result or a refusal: never another failure, a hang or a huge allocation.</summary>
public sealed class MutationTests : SourceTest
{
    private static readonly string[] Pieces = ["9", "99999999999", "-", "(", ")", ",", ":", "'", "\"", "\n", "\0", "e999", ".", " ", "nan", "=", "<", "ÿ", ""];

    [Theory]
    [InlineData("sorted/spike_times.npy")]
    [InlineData("sorted/spike_clusters.npy")]
    [InlineData("sorted/params.py")]
    [InlineData("trials.csv")]
    public void AFile(string name)
    {
        string folder = Kilosort(), trials = Trials, original = File.ReadAllText(In(name), System.Text.Encoding.Latin1);
        AssertSurvives(random =>
        {
            File.WriteAllText(In(name), Mutate(original, random), System.Text.Encoding.Latin1);
            return ["transform", folder, "--trials", trials, "-o", Output];
        });
    }

    [Fact]
    public void TheOptions()
    {
        string[] fixedWords = ["transform", Kilosort(), "--trials", Trials, "-o", Output];
        string[] options = ["--window", "-0.5:1", "--neurons", "0-3,7", "--helices", "1,2-4", "--memory", "64M", "--harmonic", "2", "--trials-where", "start_time<=4", "--time-offset", "0.5", "--sample-rate", "32000"];
        AssertSurvives(random =>
        {
            string[] words = [.. options];
            int at = random.Next(words.Length) | (random.Next(8) > 0 ? 1 : 0);
            words[at] = Mutate(words[at], random);
            return [.. fixedWords, .. words];
        });
    }

    /// <summary>Headers are where the parsing is, so only the start changes.</summary>
    private static string Mutate(string text, Random random)
    {
        int at = random.Next(Math.Min(text.Length, 90));
        return random.Next(10) switch
        {
            0 => text[..at],
            1 or 2 => text.Remove(at, 1).Insert(at, $"{(char)random.Next(256)}"),
            _ => text.Remove(at, random.Next(2)).Insert(at, Pieces[random.Next(Pieces.Length)]),
        };
    }

    private void AssertSurvives(Func<Random, string[]> damage)
    {
        int[] outcomes = new int[3];
        for (int seed = 0; seed < 150; seed++)
        {
            string[] words = [.. damage(new(seed)), "--threads", "1"];
            long before = GC.GetAllocatedBytesForCurrentThread();
            int status = Status(words);
            Assert.True(status is 0 or 2, $"Seed {seed}: {Errors}");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 64 << 20);
            outcomes[status]++;
        }

        Assert.True(outcomes[0] > 0 && outcomes[2] > 0, "The damage should be both mild and fatal.");
    }
}
