using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Slurm;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class SubmitCommand : HelixCommand
{
    private readonly Option<string> shards = new("--shards") { HelpName = "N", Description = "Tasks in the job array.", Required = true };
    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Print the scripts, and submit nothing." };
    private readonly Option<string[]> forMerge = new("--merge-option")
    {
        HelpName = "OPTION",
        Description = "A further sbatch option for the merge alone, such as --merge-option=--partition=cpu.",
    };

    private readonly Argument<string[]> rest = new("WORDS")
    {
        Description = "Options for sbatch, then --, then a transform or significance command.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    public SubmitCommand()
        : base(
            "submit",
            "Run a job as a Slurm array of shards, and merge them.",
            "helix submit --shards 16 --partition=gpu --gpus=1 --mem=8G --time=2:00:00 -- significance session.nwb -o tested.h5",
            "helix submit --shards 4 --cpus-per-task=8 --dry-run -- transform session.nwb -o fingerprints.h5") =>
        Accept([shards, forMerge, dryRun, rest]);

    protected override void Run(Invocation call)
    {
        int count = ShardCount(call);
        int split = Array.IndexOf(call.Arguments, "--");
        string[] ownWords = call.Arguments[1..(split < 0 ? 1 : split)];
        var given = new SbatchOptions(ShardedJob.Without(ownWords, [shards.Name, forMerge.Name], [dryRun.Name, "--json", "--quiet", "--debug"]));
        var job = new ShardedJob(call, split < 0 ? [] : call.Arguments[(split + 1)..]);
        var plan = new ArrayPlan(job.TaskWords, job.ResolvedOutput, count);
        var submission = new Submission(plan, given, call[forMerge], job.Force);
        if (given.AsksForSeveralGpus && !job.TaskWords.Any(NamesSeveralGpus))
        {
            call.Reporter.Warn(
                "Each task is given several GPUs, but a shard uses one. Ask for one GPU and more shards, or add --device cuda:all.");
        }

        var summary = new JsonObject { ["shards"] = count, ["folder"] = plan.Folder, ["array_job"] = null, ["merge_job"] = null };
        if (call[dryRun])
        {
            string[] script = submission.AsShell();
            summary["script"] = string.Concat(script.Select(line => $"{line}\n"));
            call.Reporter.Answer(summary, script);
            return;
        }

        var (arrayId, mergeId) = submission.Submit();
        summary["array_job"] = arrayId;
        summary["merge_job"] = mergeId;
        string tasks = count == 1 ? "1 task" : $"{count:N0} tasks";
        call.Reporter.Answer(
            summary,
            $"Submitted job array {arrayId} with {tasks}, and job {mergeId} to merge them into {job.Output}.",
            $"Logs go to {plan.Folder}.");
    }

    private static bool NamesSeveralGpus(string word) => word.Split('=')[^1].Split(':') is ["cuda" or "opencl", var which]
        && (which == "all" || which.Contains(',', StringComparison.Ordinal));

    private int ShardCount(Invocation call)
    {
        var word = new Word(shards.Name, call[shards]!);
        int count = word.Integer();
        return count >= 1 && count <= Shards.Most ? count : throw word.Bad($"a whole number from 1 to {Shards.Most}");
    }
}
