using Helix.Gpu.Cli.Commands;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Slurm;

/// <summary>The command that submit splits, checked now for what would otherwise fail after hours in the queue.</summary>
internal sealed class ShardedJob
{
    public ShardedJob(Invocation call, string[] words)
    {
        var (settings, resolved) = Check(call, words);
        Output = settings.Output!;
        Force = settings.Force;
        ResolvedOutput = resolved;
        TaskWords = [.. Without(words, ["-o", "--output"], ["--resume", "--force", $"-o{Output}"])];

        // Checked again as the tasks will get it, in case an option was spelled in a way that was not recognised.
        Check(call, [.. TaskWords, "--force", "-o", resolved]);
    }

    /// <summary>As the user wrote it.</summary>
    public string Output { get; }

    public string ResolvedOutput { get; }

    public bool Force { get; }

    /// <summary>The command, without its output.</summary>
    public string[] TaskWords { get; }

    /// <summary>The words, less some options with their values, and some flags.</summary>
    public static IEnumerable<string> Without(string[] words, string[] options, string[] flags)
    {
        for (int at = 0; at < words.Length; at++)
        {
            string name = words[at].Split('=', ':')[0];
            if (options.Contains(words[at]))
            {
                at++;
            }
            else if (!options.Contains(name) && !flags.Contains(name))
            {
                yield return words[at];
            }
        }
    }

    private static (TransformSettings Settings, string ResolvedOutput) Check(Invocation call, string[] words)
    {
        var parsed = HelixApp.Parse(words);
        if (parsed.CommandResult.Command is not IShardedCommand command)
        {
            throw new CommandException("submit needs a transform or significance command after --. See helix submit --help.");
        }

        if (parsed.Errors.Count > 0)
        {
            throw new CommandException(HelixApp.Mistakes(parsed));
        }

        var job = call with { Arguments = words, Parsed = parsed };
        var settings = command.Read(job);
        if (settings.Shard is not null)
        {
            throw new CommandException("--shard does not apply, because submit makes the shards. Leave it out.");
        }

        // Reading the settings is what checks them.
        command.Input.Source.Read(job);
        return (settings, Shards.Check(command.Input.Source.Paths(job), command.Input.Read(job), settings));
    }
}
