namespace Helix.Gpu.Cli.Slurm;

/// <summary>The user's options for sbatch, and which of them each job gets.</summary>
internal sealed class SbatchOptions
{
    private static readonly string[] Reserved = ["--array", "--wrap", "--wait", "--test-only"];

    // Copying files needs no GPU and one core, and starts when the array ends. Any name with gpu in it is left out too.
    private static readonly string[] ArrayOnly =
        ["--gres-flags", "--tres-bind", "--cpus-per-task", "--exclusive", "--dependency", "--hold", "--begin", "--job-name", "--output", "--error"];

    private readonly List<SbatchOption> options;

    public SbatchOptions(IEnumerable<string> words)
    {
        options = SbatchOption.Parse(words);
        if (options.Find(option => Reserved.Contains(option.Name)) is { } reserved)
        {
            throw new CommandException($"submit cannot pass {reserved.Name} to sbatch, as it arranges the jobs itself. Leave it out.");
        }

        // A quiet sbatch does not print the job's id, which the merge must wait for.
        options.RemoveAll(option => option.Name == "--quiet");
    }

    /// <summary>The variables through which sbatch takes a request for GPUs.</summary>
    public static string[] GpuVariables =>
    [
        "SBATCH_GPUS", "SBATCH_GPUS_PER_NODE", "SBATCH_GPUS_PER_SOCKET", "SBATCH_GPUS_PER_TASK", "SBATCH_GPU_BIND", "SBATCH_GPU_FREQ", "SBATCH_GRES",
        "SBATCH_GRES_FLAGS", "SBATCH_CPUS_PER_GPU", "SBATCH_MEM_PER_GPU", "SBATCH_NTASKS_PER_GPU", "SBATCH_TRES_BIND", "SBATCH_TRES_PER_TASK",
    ];

    public IEnumerable<string> ForArray => options.SelectMany(option => option.Words);

    public IEnumerable<string> ForMerge => options.SelectMany(MergeWords);

    /// <summary>Whether each task would be given more than one, as in --gpus=2 or --gres=tmp:9G,gpu:a100:4.</summary>
    public bool AsksForSeveralGpus => options.Any(option => GpuCount(option) > 1);

    private static bool ListsResources(SbatchOption option) => option.Name is "--gres" or "--tres-per-task";

    private static string[] Items(SbatchOption option) => option.Value?.Split(',', StringSplitOptions.RemoveEmptyEntries) ?? [];

    /// <summary>The kind of gpu:a100:2, gres/gpu=2 and gres:gpu:2 alike.</summary>
    private static string KindOf(string resource) => resource.Split(':', '/', '=').FirstOrDefault(part => part != "gres", "");

    private static string[] MergeWords(SbatchOption option)
    {
        if (!ListsResources(option))
        {
            return ArrayOnly.Contains(option.Name) || option.Name.Contains("gpu", StringComparison.Ordinal) ? [] : option.Words;
        }

        // mps and shard are shares of a GPU.
        string[] others = Array.FindAll(Items(option), resource => KindOf(resource) is not ("gpu" or "mps" or "shard" or "cpu"));
        return others.Length > 0 ? [$"{option.Name}={string.Join(',', others)}"] : [];
    }

    private static long GpuCount(SbatchOption option)
    {
        static long CountOf(string request) => int.TryParse(request.Split(':', '=')[^1], out int count) ? count : 1;
        if (ListsResources(option))
        {
            return Items(option).Where(resource => KindOf(resource) == "gpu").Sum(CountOf);
        }

        return option.Name is "--gpus" or "--gpus-per-node" or "--gpus-per-socket" or "--gpus-per-task" ? Items(option).Sum(CountOf) : 0;
    }
}
