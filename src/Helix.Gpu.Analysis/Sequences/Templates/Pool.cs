using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// The few hundred neurons that one candidate works with. A neuron <i>hits</i> a bin if it has a spike within some radius of it,
/// so a burst counts once.
/// </summary>
internal sealed class Pool
{
    public const int MostNeurons = 500;
    public const int Widths = 4;
    public const int WidestRadius = 8;
    public const float MostChance = 0.99f;

    private readonly BinnedTrains trains;
    private readonly float[] chances;

    public Pool(BinnedTrains trains, int[] neurons)
    {
        this.trains = trains;
        Neurons = neurons;
        chances = new float[neurons.Length * Widths];
        for (int row = 0; row < neurons.Length; row++)
        {
            for (int width = 0; width < Widths; width++)
            {
                chances[row * Widths + width] = Math.Min(MostChance, (float)BinsHit(this[row], Radii[width]) / Time.Count);
            }
        }
    }

    /// <summary>In bins.</summary>
    public static ReadOnlySpan<int> Radii => [1, 2, 4, WidestRadius];

    /// <summary>The neuron of each row, from 0.</summary>
    public int[] Neurons { get; }

    /// <summary>N.</summary>
    public int Population => trains.Neurons;

    public BinSet Time => trains.Time;

    public ReadOnlySpan<int> this[int row] => trains[Neurons[row]];

    /// <summary>The share of all bins that a neuron hits; never 0 or 1.</summary>
    public float Chance(int row, int width) => chances[row * Widths + width];

    /// <summary>Where a spike's hit begins: a radius before it, or where that of the spike before ended. Random spikes would defeat a branch.</summary>
    [MethodImpl(Inline)]
    public static int HitStart(int bin, int previous, int radius)
    {
        int overlap = previous + radius + 1 - (bin - radius);
        return bin - radius + (overlap & ~(overlap >> 31));
    }

    [MethodImpl(Hot)]
    private static int BinsHit(ReadOnlySpan<int> train, int radius)
    {
        int hit = 2 * radius + 1;
        for (int at = 1; at < train.Length; at++)
        {
            hit += train[at] + radius + 1 - HitStart(train[at], train[at - 1], radius);
        }

        return hit;
    }
}
