using Helix.Gpu.Cli.Runs;
using Helix.Gpu.IO.Results;

namespace Helix.Gpu.Cli.Options;

/// <summary>Where the result goes.</summary>
internal sealed class OutputOptions(string description, string placeholder = "FILE")
{
    private readonly Option<string> path = new("--output", "-o") { HelpName = placeholder, Description = description, Required = true };
    private readonly Option<bool> force = Define.Flag("--force", "Replace the output even if Helix did not write it.");

    public Symbol[] Symbols => [path, force];

    public OutputPath Read(Invocation call, IEnumerable<string> inputs) => new(call[path]!, inputs, call[force]);

    public ReportFolder ReadFolder(Invocation call, IReadOnlyList<string> inputs) => new(call[path]!, inputs, call[force]);
}
