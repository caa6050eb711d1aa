using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class BenchCommand : HelixCommand
{
    private static readonly BenchSettings Defaults = new();
    private readonly InputOptions input = new();
    private readonly OptionSet<BenchSettings> options = new OptionSet<BenchSettings>(Defaults)
        .Compute()
        .Integer("--runs", "N", $"Timed runs, after untimed ones that plan and settle. [default: {Defaults.Runs}]",
            (settings, runs) => settings with { Runs = runs });

    public BenchCommand()
        : base(
            "bench",
            "Time the transform from spikes in memory to fingerprints in memory.",
            "helix bench data-samples/three-conditions.h5",
            "helix bench session.nwb --threads 1 --simd 128 --json") =>
        Accept([.. input.Symbols, .. options.Symbols]);

    protected override void Run(Invocation call)
    {
        var settings = options.Read(call);
        call.Reporter.Answer(input.Run(call, trials => trials.Bench(settings)));
    }
}
