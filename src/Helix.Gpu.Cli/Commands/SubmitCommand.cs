using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Slurm;
using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Cli.Commands;

internal sealed class SubmitCommand : HelixCommand
{
    private readonly Option<string> shards = new("--shards") { HelpName = "N", Description = "Tasks in the job array.", Required = true };
    private readonly Option<string[]> forMerge = Define.Repeated("--merge-option", "OPTION", "A further sbatch option for the merge alone, such as --merge-option=--partition=cpu.");
    private readonly Option<bool> dryRun = Define.Flag("--dry-run", "Print the scripts, and submit nothing.");
    private readonly Argument<string[]> rest = new("WORDS") { Description = "Options for sbatch, then --, then a transform or significance command.", Arity = ArgumentArity.ZeroOrMore };

    public SubmitCommand()
        : base(
            "submit",
            "Run a job as a Slurm array of shards, and merge them.",
            "helix submit --shards 16 --partition=gpu --gpus=1 --mem=8G --time=2:00:00 -- significance session.nwb -o tested.h5",
            "helix submit --shards 4 --cpus-per-task=8 --dry-run -- transform session.nwb -o fingerprints.h5") =>
        Accept([shards, forMerge, dryRun, rest]);

    protected override void Run(Invocation call)
    {
        int count = call.Get(shards, Values.Integer(1, Shard.Most))!.Value, split = Array.IndexOf(call.Arguments, "--");
        var given = new SbatchOptions(Without(call.Arguments[1..(split < 0 ? 1 : split)], [shards.Name, forMerge.Name], [dryRun.Name, "--json", "--quiet", "--debug"]));
        var job = split >= 0 && HelixApp.Parse(call.Arguments[(split + 1)..]) is { CommandResult.Command: IShardedCommand } parsed
            ? call with { Arguments = call.Arguments[(split + 1)..], Parsed = parsed }
            : throw new HelixInputException("submit needs a transform or significance command after --. See helix submit --help.");
        var path = Check(job);

        // Checked again as the tasks will get it, in case an option was spelled in a way that was not recognised.
        string[] command = [.. Without(job.Arguments, ["-o", "--output"], ["--resume", "--force", $"-o{path.Name}"])];
        Check(job with { Parsed = HelixApp.Parse([.. command, "--force", "-o", path.Resolved]) });
        var plan = new ArrayPlan(command, path.Resolved, count);
        var (array, merge) = (plan.Array(given), plan.Merge(given, call[forMerge], path.Force));
        if (array.Script.Concat(array.Options).Concat(merge.Options).Any(text => text.Any(char.IsControl)))
        {
            throw new HelixInputException("A path or an option holds a line break or another control character, which a script cannot show. Rename it.");
        }

        if (given.AsksForSeveralGpus)
        {
            call.Reporter.Warn("Each task is given several GPUs, but a shard uses one. Ask for one GPU and more shards.");
        }

        var summary = new JsonObject { ["shards"] = count, ["folder"] = plan.Folder, ["array_job"] = null, ["merge_job"] = null };
        if (call[dryRun])
        {
            string[] lines = ["#!/bin/sh", "set -e", $"mkdir -p {ShellWords.Quote(plan.Folder)}", .. array.AsShell("array", null), .. merge.AsShell("merge", "array"), "echo \"$array\" \"$merge\""];
            summary["script"] = string.Concat(lines.Select(line => $"{line}\n"));
            call.Reporter.Answer(summary, lines);
            return;
        }

        var (arrayId, mergeId) = Submit(plan, array, merge, path.Force);
        (summary["array_job"], summary["merge_job"]) = (arrayId, mergeId);
        call.Reporter.Answer(summary, $"Submitted job array {arrayId} with {Wording.Count(count, "task")}, and job {mergeId} to merge them into {path.Name}.", $"Logs go to {plan.Folder}.");
    }

    /// <summary>Finds now what would otherwise fail after hours in the queue.</summary>
    private static OutputPath Check(Invocation job) => job.Parsed.Errors.Count > 0
        ? throw new HelixInputException(HelixApp.Mistakes(job.Parsed))
        : ((IShardedCommand)job.Parsed.CommandResult.Command).Check(job);

    private static (string Array, string Merge) Submit(ArrayPlan plan, SlurmJob array, SlurmJob merge, bool force)
    {
        bool isNew = !Directory.Exists(plan.Folder);
        Directory.CreateDirectory(plan.Folder);
        string? arrayId = null;
        try
        {
            return (arrayId = array.Submit(null), merge.Submit(arrayId));
        }
        catch (HelixInputException refusal) when (arrayId is not null)
        {
            throw new HelixException($"Job array {arrayId} was submitted, but not its merge. {refusal.Message} When the array is done, run: helix {plan.MergeWords(force)}", refusal);
        }
        catch when (isNew && arrayId is null)
        {
            Directory.Delete(plan.Folder);
            throw;
        }
    }

    /// <summary>The words, less some options with their values, and some flags.</summary>
    private static IEnumerable<string> Without(string[] words, string[] options, string[] flags)
    {
        for (int at = 0; at < words.Length; at++)
        {
            if (options.Contains(words[at]))
            {
                at++;
            }
            else if (!options.Concat(flags).Contains(words[at].Split('=', ':')[0]))
            {
                yield return words[at];
            }
        }
    }
}

/// <summary>A command that submit can run as shards.</summary>
internal interface IShardedCommand
{
    /// <summary>Refuses bad options, inputs that are missing and an output that may not be written, without reading any spikes.</summary>
    OutputPath Check(Invocation call);
}
