using Helix.Gpu.Analysis;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Report.Sequences;

/// <summary>Visits spikes through one small buffer, however many a trial has.</summary>
internal sealed unsafe class SpikeWalk(ISpikeSource source, int neurons, CancellationToken cancellation) : IDisposable
{
    private readonly ITrialReader reader = source.OpenReader();
    private readonly TrialBatch batch = new(new TransformJob(neurons, new() { Helices = [1] }), new(1, 1 << 16));

    /// <summary>Gives the time and the position of each spike in the window, in no particular order.</summary>
    public void Visit(SearchedTime part, Action<double, int> visit)
    {
        var window = part.Window;
        batch.Load(source, reader, part.Trial, 1, null, cancellation);
        for (int piece = 0; piece < batch.Pieces; piece++)
        {
            var spikes = batch.Spikes(0, piece);
            for (int spike = 0; spike < spikes.Count; spike++)
            {
                if (window.Contains(spikes.Times[spike]))
                {
                    visit(spikes.Times[spike], spikes.Positions[spike]);
                }
            }
        }
    }

    public void Dispose()
    {
        batch.Dispose();
        reader.Dispose();
    }
}
