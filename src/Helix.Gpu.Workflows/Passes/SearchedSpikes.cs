using Helix.Gpu.Analysis;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>The spikes that a search for sequences covers, read once for the search and its figure.</summary>
internal sealed class SearchedSpikes : IDisposable
{
    private readonly TrialSpikes spikes;

    /// <summary>Refuses a search that cannot work, and only then reads the spikes, within the plan's share of the budget.</summary>
    /// <param name="plan">Of trials from <see cref="Trials.ForSearch"/>.</param>
    /// <param name="duration">Roughly how long a sequence lasts, in seconds.</param>
    /// <param name="chosen">The windows to search; null for all.</param>
    public SearchedSpikes(TransformPlan plan, double duration, int[]? chosen = null)
    {
        Plan = plan;
        Duration = duration;
        var windows = plan.Experiment.Trials;
        Times = Timelines.Disjoint(windows, chosen ?? [.. Enumerable.Range(0, windows.Count)]);
        SequenceSearch.Check(Neurons, Times, duration);

        using var stage = plan.Call.Begin("Reading");
        spikes = new(plan, plan.Experiment.OpenSource(plan.Resources, reserved: 0, stage.Report, plan.Call.Cancellation));
        Source = spikes.All;
    }

    public TransformPlan Plan { get; }

    public double Duration { get; }

    public int Neurons => Plan.Experiment.NeuronCount;

    /// <summary>Its trials are all the plan's windows.</summary>
    public ISpikeSource Source { get; }

    public SearchedTime[] Times { get; }

    /// <summary>The plan's options, with the budget that the spikes leave.</summary>
    public TransformOptions Compute => Plan.Options.MemoryBytes is { } budget
        ? Plan.Options with { MemoryBytes = Math.Max(1, budget - Source.Costs.HeldBytes) }
        : Plan.Options;

    public void Dispose() => spikes.Dispose();
}
