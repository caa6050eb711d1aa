using System.Globalization;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Fuzzing;

/// <summary>
/// Damaged input gives a result or a refusal: never another failure, a hang or a large allocation. HELIX_FUZZ_SEED is the first
/// seed, HELIX_FUZZ_CASES the inputs for each target, and HELIX_FUZZ_LOG a file that gets each target's count and finds.
/// </summary>
public abstract class FuzzTest : SourceTest
{
    private const long MostAllocated = 96 << 20;
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);
    private static readonly Lock Log = new();

    protected static int Cases { get; } = Setting("HELIX_FUZZ_CASES", 12);

    /// <summary>Tries each seed, and reports all that fail.</summary>
    protected static void Fuzz(string target, Action<Random> attempt, int? cases = null)
    {
        var finds = new List<string>();
        int first = Setting("HELIX_FUZZ_SEED", 0), tried = 0;
        for (bool hangs = false; tried < (cases ?? Cases) && !hangs; tried++)
        {
            int seed = first + tried;
            Exception? failure = null;
            var thread = new Thread(() => failure = Record.Exception(() => Measure(attempt, seed))) { IsBackground = true };
            thread.Start();
            hangs = !thread.Join(Patience);
            if (hangs || failure is not null)
            {
                finds.Add($"  {target}, seed {seed}: {failure?.Message ?? "it hangs"}");
            }
        }

        if (Environment.GetEnvironmentVariable("HELIX_FUZZ_LOG") is { } log)
        {
            lock (Log)
            {
                File.AppendAllLines(log, [$"{tried} inputs, {finds.Count} finds: {target}", .. finds]);
            }
        }

        Assert.True(finds.Count == 0, string.Join('\n', finds.Take(10)));
    }

    /// <summary>True if the command gave a result.</summary>
    protected bool Survives(params string[] words)
    {
        int status = Status([.. words, "--debug"]);
        Assert.True(status is 0 or 2, $"Exit status {status}: {string.Join('\n', Errors.Split('\n').Take(9))}");
        return status == 0;
    }

    protected string[] Command(params string[] words) => [.. words, "--threads", "1", "--memory", "64M", "--force", "-o", Output];

    /// <summary>For damage that no checksum need notice.</summary>
    protected void FuzzFile(string target, string path, string[] words, Func<byte[], Random, byte[]> damage) =>
        FuzzCopies(target, path, words, damage, () => Survives(words));

    /// <summary>For damage under a checksum: the file is refused by name, or no row changes.</summary>
    protected void FuzzCovered(string target, string path, string[] words, Func<byte[], Random, byte[]> damage)
    {
        Run(words);
        var expected = ReadFingerprints(Output);
        FuzzCopies($"{target}, under a checksum", path, words, damage, () =>
        {
            if (Survives(words))
            {
                Assert.Equal(expected, ReadFingerprints(Output));
            }
            else
            {
                Assert.True(Errors.Contains(Path.GetFileName(path), StringComparison.Ordinal), $"No name in: {Errors}");
            }
        });
    }

    protected string Copy(string fixture)
    {
        File.Copy(Repository.Fixture(fixture), In(fixture));
        return In(fixture);
    }

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;

    private static void Measure(Action<Random> attempt, int seed)
    {
        attempt(new(seed));
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        Assert.True(allocated <= MostAllocated, $"It allocated {allocated >> 20} MiB.");
    }

    private void FuzzCopies(string target, string path, string[] words, Func<byte[], Random, byte[]> damage, Action check)
    {
        Assert.True(Survives(words), Errors);
        byte[] sound = File.ReadAllBytes(path);
        Fuzz(target, random =>
        {
            File.WriteAllBytes(path, damage(sound, random));
            check();
        });
        File.WriteAllBytes(path, sound);
    }
}
