using Helix.Gpu.Analysis;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Report.Drawing;

namespace Helix.Gpu.Report.Figures;

/// <summary>One row's spikes as points, in seconds from the window's start and neuron positions, and those that lie on a helix.</summary>
internal sealed class TracedPattern
{
    private readonly Findings findings;
    private readonly SpikePattern spikes;
    private readonly int row;

    public TracedPattern(Findings findings, int row, int mostSpikes)
    {
        this.findings = findings;
        this.row = row;
        (spikes, Share) = findings.Spikes(row, mostSpikes);
        All = [.. spikes.Times.ToArray().Zip(spikes.Neurons.ToArray(), (time, neuron) => new Coordinates(time - spikes.Start, neuron))];
    }

    public Coordinates[] All { get; }

    /// <summary>Of the row's spikes, the share that is here.</summary>
    public double Share { get; }

    public double Seconds => spikes.Stop - spikes.Start;

    public IEnumerable<Coordinates> On(int column)
    {
        var found = new List<TracedSpike>();
        int helix = findings.Job.HelixAt(column);
        var value = findings.Value(row, column).ToComplex();
        var window = new Window(spikes.Start, spikes.Stop);
        HelixTrace.Find(spikes.Times.Span, spikes.Neurons.Span, window, findings.Job, helix, value, HelixTrace.DefaultTolerance, found);
        return found.Select(spike => All[spike.Index]);
    }
}
