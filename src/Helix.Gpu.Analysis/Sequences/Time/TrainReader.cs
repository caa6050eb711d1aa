using Helix.Gpu.Orchestration;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Sorts a source's spikes by neuron, in two passes: one to count them, and one to bin them.</summary>
internal sealed unsafe class TrainReader(ISpikeSource source, int neurons, IReadOnlyList<SearchedTime> searched, SearchClock clock)
{
    public const int Bytes = PieceSpikes * TrialBatch.BytesPerSpike;

    private const int PieceSpikes = 1 << 15;

    public BinnedTrains Read(AnalysisOptions options)
    {
        int[] room = new int[neurons];
        ForEachPiece(options.Part(0, 0.4), (at, spikes) => Count(at, spikes, room));
        var trains = new BinnedTrains(room, clock.All);
        try
        {
            ForEachPiece(options.Part(0.4, 0.9), (at, spikes) => Bin(at, spikes, trains));
            Chunks.For(neurons, options.Part(0.9, 1), (first, end, _) =>
            {
                for (int neuron = first; neuron < end; neuron++)
                {
                    trains.Settle(neuron);
                }
            });
            return trains;
        }
        catch
        {
            trains.Dispose();
            throw;
        }
    }

    private void ForEachPiece(AnalysisOptions options, Action<int, SpikeSpan> take)
    {
        using var reader = source.OpenReader();
        using var batch = new TrialBatch(new(neurons, new TransformOptions { Helices = [1] }), new(1, PieceSpikes));
        for (int at = 0; at < searched.Count; at++)
        {
            batch.Load(source, reader, searched[at].Trial, 1, null, options.Cancellation);
            for (int piece = 0; piece < batch.Pieces; piece++)
            {
                take(at, batch.Spikes(0, piece));
                options.OnProgress?.Invoke((at + (piece + 1.0) / batch.Pieces) / searched.Count);
            }
        }
    }

    [MethodImpl(Hot)]
    private void Count(int at, SpikeSpan spikes, int[] room)
    {
        var window = searched[at].Window;
        for (int spike = 0; spike < spikes.Count; spike++)
        {
            if (window.Contains(spikes.Times[spike]))
            {
                room[spikes.Positions[spike] - 1] = checked(room[spikes.Positions[spike] - 1] + 1);
            }
        }
    }

    [MethodImpl(Hot)]
    private void Bin(int at, SpikeSpan spikes, BinnedTrains trains)
    {
        var window = searched[at].Window;
        var (first, end) = clock.All.Stretches[at];
        double binsPerSecond = 1 / clock.BinSeconds;
        for (int spike = 0; spike < spikes.Count; spike++)
        {
            double time = spikes.Times[spike];
            if (window.Contains(time))
            {
                int bin = first + (int)((time - window.FirstInside) * binsPerSecond);
                trains.Add(spikes.Positions[spike] - 1, Math.Min(bin, end - 1));
            }
        }
    }
}
