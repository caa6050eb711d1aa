namespace Helix.Gpu.Cli.Slurm;

/// <summary>One option for sbatch.</summary>
/// <param name="Name">Its full long name if submit knows it, however it was spelt.</param>
/// <param name="Value">Null if it has none.</param>
/// <param name="Words">As sbatch is to get it.</param>
internal sealed record SbatchOption(string Name, string? Value, string[] Words)
{
    // Short options that take no value. Another may follow in the same word, as in -Qc4.
    private const string ShortFlags = "HOQVWhsv";

    private static readonly Dictionary<char, string> LongNames = new()
    {
        ['a'] = "--array",
        ['b'] = "--begin",
        ['c'] = "--cpus-per-task",
        ['d'] = "--dependency",
        ['e'] = "--error",
        ['G'] = "--gpus",
        ['H'] = "--hold",
        ['J'] = "--job-name",
        ['o'] = "--output",
        ['Q'] = "--quiet",
        ['W'] = "--wait",
    };

    // sbatch takes any unambiguous beginning of a name. These are the names that submit acts on, and those that begin one of them.
    private static readonly string[] KnownNames =
    [
        .. LongNames.Values, "--cpus-per-gpu", "--exclusive", "--gpu-bind", "--gpu-freq", "--gpus-per-node", "--gpus-per-socket", "--gpus-per-task",
        "--gres", "--gres-flags", "--mem", "--mem-per-gpu", "--ntasks", "--ntasks-per-gpu", "--test-only", "--tres-bind", "--tres-per-task", "--wrap",
    ];

    /// <summary>Reads words as sbatch's getopt does.</summary>
    public static List<SbatchOption> Parse(IEnumerable<string> words)
    {
        var options = new List<SbatchOption>();
        foreach (string word in words)
        {
            if (word.StartsWith("--", StringComparison.Ordinal))
            {
                string[] parts = word.Split('=', 2);
                options.Add(new(FullName(parts[0]), parts.ElementAtOrDefault(1), [word]));
            }
            else if (word is ['-', _, ..])
            {
                options.AddRange(ShortOptions(word));
            }
            else if (options is [.., { TakesNextWord: true } last])
            {
                options[^1] = last with { Value = word, Words = [.. last.Words, word] };
            }
            else
            {
                throw new CommandException($"'{word}' is not an option for sbatch. Put the command to run after --.");
            }
        }

        return options;
    }

    private bool TakesNextWord => Value is null && Name is not ("--quiet" or "--hold") && !(Words[0] is ['-', var letter] && IsShortFlag(letter));

    private static bool IsShortFlag(char letter) => ShortFlags.Contains(letter, StringComparison.Ordinal);

    private static string FullName(string typed) =>
        !KnownNames.Contains(typed) && Array.FindAll(KnownNames, name => name.StartsWith(typed, StringComparison.Ordinal)) is [var only] ? only : typed;

    private static IEnumerable<SbatchOption> ShortOptions(string word)
    {
        for (int at = 1; at < word.Length; at++)
        {
            string name = LongNames.GetValueOrDefault(word[at], $"-{word[at]}");
            if (!IsShortFlag(word[at]))
            {
                string rest = word[(at + 1)..];
                yield return new(name, rest.Length > 0 ? rest : null, [$"-{word[at..]}"]);
                yield break;
            }

            yield return new(name, null, [$"-{word[at]}"]);
        }
    }
}
