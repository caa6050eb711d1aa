namespace Helix.Gpu.Cli;

/// <summary>A failure of the command line's own: words that make no option, or a job that Slurm refused.</summary>
internal sealed class CommandException(string message, Exception? cause = null) : Exception(message, cause)
{
    public int Status { get; init; } = HelixApp.BadInput;
}
