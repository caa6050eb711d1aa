namespace Helix.Gpu.Cli.Slurm;

/// <summary>The user's options for sbatch, each with its value if that is a word of its own.</summary>
internal sealed class SbatchOptions
{
    private static readonly string[] Reserved = ["--array", "-a", "--wrap", "--wait", "-W", "--test-only"];

    // Copying files needs no GPU and one core, and starts when the array ends.
    private static readonly string[] ArrayOnly =
    [
        "--gres", "--gres-flags", "-G", "--cpus-per-task", "-c", "--exclusive", "--dependency", "-d", "--hold", "-H", "--begin", "-b",
        "--job-name", "-J", "--output", "-o", "--error", "-e",
    ];

    private readonly List<string[]> options = [];

    public SbatchOptions(IEnumerable<string> words)
    {
        foreach (string word in words)
        {
            if (Reserved.Contains(NameOf(word)))
            {
                throw new CommandException($"submit cannot pass {NameOf(word)} to sbatch, as it arranges the jobs itself. Leave it out.");
            }

            if (word.StartsWith('-'))
            {
                options.Add([word]);
            }
            else if (options is [.., [var name]] && name == NameOf(name))
            {
                options[^1] = [name, word];
            }
            else
            {
                throw new CommandException($"'{word}' is not an option for sbatch. Put the command to run after --.");
            }
        }
    }

    public IEnumerable<string> ForArray => options.SelectMany(option => option);

    public IEnumerable<string> ForMerge => options.Where(option => SuitsMerge(NameOf(option[0]))).SelectMany(option => option);

    /// <summary>Whether each task would be given more than one, as in --gpus=2 or --gres=gpu:a100:4.</summary>
    public bool AsksForSeveralGpus => options.Any(option => GpuCount(option) > 1);

    private static bool SuitsMerge(string name) => !ArrayOnly.Contains(name) && !name.Contains("gpu", StringComparison.Ordinal);

    private static int GpuCount(string[] option)
    {
        string name = NameOf(option[0]);
        string value = string.Concat(option)[name.Length..].TrimStart('=');
        bool countsGpus = name is "-G" or "--gpus" or "--gpus-per-node" or "--gpus-per-task"
            || (name == "--gres" && value.StartsWith("gpu:", StringComparison.Ordinal));
        return countsGpus && int.TryParse(value.Split(':')[^1], out int count) ? count : 0;
    }

    private static string NameOf(string word) => word.StartsWith("--", StringComparison.Ordinal) ? word.Split('=')[0] : word[..Math.Min(2, word.Length)];
}
