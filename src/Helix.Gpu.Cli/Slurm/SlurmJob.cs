using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Helix.Gpu.Cli.Terminal;

namespace Helix.Gpu.Cli.Slurm;

/// <summary>A job that sbatch accepted.</summary>
/// <param name="Id">Unique within its cluster.</param>
/// <param name="Cluster">Null unless sbatch had several to choose from.</param>
internal sealed record SubmittedJob(string Id, string? Cluster);

/// <summary>A script for sbatch. Its options go on the command line, where they outrank the environment's and need no quoting.</summary>
internal sealed record SlurmJob(string[] Options, string[] Script)
{
    private const string End = "HELIX_SCRIPT";

    /// <summary>Environment variables that sbatch must not see.</summary>
    public string[] Unset { get; init; } = [];

    /// <summary>Shell lines that submit it, and keep what sbatch prints in a variable.</summary>
    /// <param name="variable">Its name.</param>
    /// <param name="after">The variable of a job that must succeed first, on whose cluster this one runs.</param>
    public string[] AsShell(string variable, string? after)
    {
        string unset = Unset.Length > 0 ? $"unset {string.Join(' ', Unset)}; " : "";
        string options = ShellWords.Join(Options);
        if (after is null)
        {
            return [$"{variable}=$({unset}sbatch --parsable {options} <<'{End}'", .. Script, End, ")"];
        }

        return
        [
            $$"""case "${{after}}" in *\;*) cluster="--clusters=${{{after}}#*;}" ;; *) cluster= ;; esac""",
            $$"""{{variable}}=$({{unset}}sbatch --parsable --dependency=afterok:"${{{after}}%%;*}" {{options}} $cluster <<'{{End}}'""",
            .. Script,
            End,
            ")",
        ];
    }

    /// <param name="after">A job that must succeed first. A dependency holds only within one cluster, so this one goes to the same.</param>
    public SubmittedJob Submit(SubmittedJob? after)
    {
        string[] dependency = after is null ? [] : [$"--dependency=afterok:{after.Id}"];
        string[] cluster = after?.Cluster is null ? [] : [$"--clusters={after.Cluster}"];
        using var sbatch = Start(["--parsable", .. dependency, .. Options, .. cluster]);
        var output = sbatch.StandardOutput.ReadToEndAsync();
        var errors = sbatch.StandardError.ReadToEndAsync();
        try
        {
            sbatch.StandardInput.Write(string.Concat(Script.Select(line => $"{line}\n")));
            sbatch.StandardInput.Close();
        }
        catch (IOException)
        {
            // It refused its options without reading the script, and says why below.
        }

        sbatch.WaitForExit();
        string said = $"{errors.Result}{output.Result}".Trim().ReplaceLineEndings(" ").TrimEnd('.');
        if (sbatch.ExitCode != 0)
        {
            throw new CommandException($"sbatch refused the job: {said}. Check the options against the cluster's partitions and limits.");
        }

        // A site's wrapper may print lines round the id.
        return output.Result.Split('\n', StringSplitOptions.TrimEntries).Select(ReadId).LastOrDefault(job => job is not null)
            ?? throw new CommandException($"sbatch accepted the job, but printed no id ('{said}'). Look for it with squeue before submitting again.")
            {
                Status = HelixApp.OtherFailure,
            };
    }

    private static SubmittedJob? ReadId(string line)
    {
        string[] parts = line.Split(';', 2);
        return long.TryParse(parts[0], out _) ? new(parts[0], parts is [_, { Length: > 0 } cluster] ? cluster : null) : null;
    }

    private Process Start(string[] arguments)
    {
        var start = new ProcessStartInfo("sbatch", arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(false),
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (string variable in Unset)
        {
            start.Environment.Remove(variable);
        }

        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception cause)
        {
            throw new CommandException("sbatch was not found. Run submit on a login node of the cluster, or see its scripts with --dry-run.", cause);
        }
    }
}
