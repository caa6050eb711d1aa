using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class MergeCommand : HelixCommand
{
    private readonly Argument<string[]> parts = new("PART")
    {
        Description = "Every file that --shard wrote for the job, in any order.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> output = ComputeOptions.OutputOption("The fingerprint file to write.");
    private readonly OptionSet<MergeSettings> options = new OptionSet<MergeSettings>(new())
        .Flag("--force", ComputeOptions.ForceDescription, settings => settings with { Force = true })
        .Value("--memory", "SIZE", "Working memory, such as 512M or 2G. [default: 1G]",
            (settings, word) => settings with { MemoryBytes = word.Bytes() })
        .Flag("--remove-parts", "Delete the parts once the output is complete.", settings => settings with { RemoveParts = true });

    public MergeCommand()
        : base("merge", "Join the shards of a job into one result.", "helix merge part-*.h5 -o fingerprints.h5") =>
        Accept([parts, output, .. options.Symbols]);

    protected override void Run(Invocation call) => call.Reporter.Summarise(Shards.Merge(call.Paths(parts), call[output]!, options.Read(call)));
}
