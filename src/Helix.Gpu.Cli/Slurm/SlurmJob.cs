using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Helix.Gpu.Cli.Terminal;

namespace Helix.Gpu.Cli.Slurm;

/// <summary>A script for sbatch. Its options go on the command line, where they outrank the environment's and need no quoting.</summary>
internal sealed record SlurmJob(string[] Options, string[] Script)
{
    private const string End = "HELIX_SCRIPT";

    /// <summary>Shell lines that submit it, and keep its id in a variable.</summary>
    public string[] AsShell(string variable, string? after)
    {
        string dependency = after is null ? "" : $"--dependency=afterok:\"${{{after}%%;*}}\" ";
        return [$"{variable}=$(sbatch --parsable {dependency}{ShellWords.Join(Options)} <<'{End}'", .. Script, End, ")"];
    }

    /// <summary>Returns the job's id.</summary>
    public string Submit(string? after)
    {
        var start = new ProcessStartInfo("sbatch", ["--parsable", .. after is null ? [] : (string[])[$"--dependency=afterok:{after}"], .. Options])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(false),
        };
        using var sbatch = Start(start);
        var (output, errors) = (sbatch.StandardOutput.ReadToEndAsync(), sbatch.StandardError.ReadToEndAsync());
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

        // A cluster's name may follow the id, and a site's wrapper may print lines before it.
        string id = output.Result.Trim().Split('\n')[^1].Split(';')[0].Trim();
        if (sbatch.ExitCode == 0 && long.TryParse(id, out _))
        {
            return id;
        }

        string reason = $"{errors.Result}{output.Result}".Trim().ReplaceLineEndings(" ").TrimEnd('.');
        throw new CommandException($"sbatch refused the job: {reason}. Check the options against the cluster's partitions and limits.");
    }

    private static Process Start(ProcessStartInfo start)
    {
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
