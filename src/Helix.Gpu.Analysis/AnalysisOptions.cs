using Helix.Gpu.Orchestration;
using Helix.Gpu.Threading;

namespace Helix.Gpu.Analysis;

/// <summary>What all analyses take. No result depends on the threads or the memory.</summary>
public record AnalysisOptions
{
    /// <summary>The seed of all random numbers.</summary>
    public int Seed { get; init; }

    /// <summary>The level of the tests: a finding needs a p at or below it.</summary>
    public double Alpha { get; init; } = 0.05;

    /// <summary>For the tests of labels. Blocks are detected unless set.</summary>
    public BlockHandling Blocks { get; init; }

    /// <summary>The device, threads and memory; and for an analysis that starts from spikes, the transform.</summary>
    public TransformOptions Compute { get; init; } = new();

    /// <summary>Told the share done, from any thread.</summary>
    public Action<double>? OnProgress { get; init; }

    /// <summary>Stops the analysis.</summary>
    public CancellationToken Cancellation { get; init; }

    internal Resources Resources => Resources.Of(Compute);

    internal static int InRange(int value, int least, int most, string name) =>
        value >= least && value <= most ? value : throw new HelixInputException($"{name} is {value}, but must be from {least} to {most}.");

    /// <summary>A parallel loop that reports its progress and can be stopped.</summary>
    internal void For(int parts, Action<int> body) => For(parts, (part, _) => body(part));

    /// <summary>The same, for a body that is told the number of its thread too.</summary>
    internal void For(int parts, Action<int, int> body)
    {
        int done = 0;
        ThreadTeam.For(Resources.Threads, parts, (part, thread) =>
        {
            Cancellation.ThrowIfCancellationRequested();
            body(part, thread);
            OnProgress?.Invoke((double)Interlocked.Increment(ref done) / parts);
        });
    }

    /// <summary>For a step that takes the progress from one share to another.</summary>
    internal AnalysisOptions Part(double from, double to) =>
        OnProgress is { } report ? this with { OnProgress = share => report(from + share * (to - from)) } : this;

    internal void Warn(string message) => Compute.OnWarning?.Invoke(message);
}
