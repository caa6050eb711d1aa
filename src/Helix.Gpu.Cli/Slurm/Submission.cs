using Helix.Gpu.Cli.Terminal;

namespace Helix.Gpu.Cli.Slurm;

/// <summary>The two jobs of a plan, on their way to sbatch or into a script.</summary>
internal sealed class Submission
{
    private readonly ArrayPlan plan;
    private readonly SlurmJob array;
    private readonly SlurmJob merge;
    private readonly bool force;

    public Submission(ArrayPlan plan, SbatchOptions given, string[] forMerge, bool force)
    {
        this.plan = plan;
        this.force = force;
        array = plan.Array(given);
        merge = plan.Merge(given, forMerge, force);
        string[] texts = [.. array.Script, .. array.Options, .. merge.Options];
        if (texts.Any(text => text.Any(char.IsControl)))
        {
            throw new CommandException("A path or an option holds a line break or another control character, which a script cannot show. Rename it.");
        }
    }

    public string[] AsShell() =>
    [
        "#!/bin/sh",
        "set -e",
        $"mkdir -p {ShellWords.Quote(plan.Folder)}",
        .. array.AsShell("array", null),
        .. merge.AsShell("merge", "array"),
        "echo \"$array\" \"$merge\"",
    ];

    /// <summary>Returns the jobs' ids.</summary>
    public (string Array, string Merge) Submit()
    {
        var submitted = SubmitArray();
        try
        {
            return (submitted.Id, merge.Submit(submitted).Id);
        }
        catch (CommandException refusal)
        {
            string remedy = $"When the array is done, run: helix {plan.MergeWords(force)}";
            throw new CommandException($"Job array {submitted.Id} was submitted, but not its merge. {refusal.Message} {remedy}", refusal)
            {
                Status = HelixApp.OtherFailure,
            };
        }
    }

    private SubmittedJob SubmitArray()
    {
        bool isNew = !Directory.Exists(plan.Folder);
        Directory.CreateDirectory(plan.Folder);
        try
        {
            return array.Submit(null);
        }
        catch (CommandException refusal) when (isNew && refusal.Status == HelixApp.BadInput)
        {
            Directory.Delete(plan.Folder);
            throw;
        }
    }
}
