using Helix.Gpu.Analysis;
using Helix.Gpu.Cli.Runs;
using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.Cli.Options;

/// <summary>What the commands that analyse fingerprints share: the input, its label, the resources and the seed.</summary>
internal sealed class LabelOptions(bool required)
{
    private readonly Option<string> label = new("--label") { HelpName = "COLUMN", Description = "The trial column that holds the conditions.", Required = required };

    public Option<string> SeedOption { get; } = Define.Seed();

    public InputOptions Input { get; } = new();

    public ComputeOptions Compute { get; } = new();

    public Symbol[] Symbols => [label, .. Input.Symbols, .. Compute.Symbols, SeedOption];

    public string? Label(Invocation call) => call[label];

    public int Seed(Invocation call) => call.Get(SeedOption, Values.Seed) ?? 0;

    public AnalysisInput Open(Invocation call, ReadOptions? read = null) => new(call, Input, Compute, call[label], read);

    /// <summary>Runs an analysis as a stage with progress, after filling in what all options share.</summary>
    public TResult Run<TOptions, TResult>(Invocation call, string name, TransformOptions compute, TOptions options, Func<TOptions, TResult> analyse)
        where TOptions : AnalysisOptions
    {
        using var stage = call.Reporter.Begin(name);
        return analyse(options with { Seed = Seed(call), Compute = compute, OnProgress = stage.Report, Cancellation = call.Cancellation });
    }
}
