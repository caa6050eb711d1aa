namespace Helix.Gpu.Analysis;

/// <summary>The bins from First up to End.</summary>
internal readonly record struct Stretch(int First, int End);

/// <summary>Some of a clock's bins: all that were recorded, or those to learn from, or those held out.</summary>
internal sealed class BinSet
{
    public const int Folds = 3;

    // Blocks this long hold whole events, and are short enough that every fold sees each phase of a recording.
    private const int BlockBins = 16 * SearchClock.BinsPerDuration;
    private const int LeastBlocksPerFold = 4;

    /// <param name="stretches">In rising order, with none overlapping.</param>
    /// <param name="clockBins">All bins of the clock, its gaps too.</param>
    public BinSet(Stretch[] stretches, int clockBins)
    {
        Stretches = stretches;
        Holds = new byte[clockBins];
        foreach (var (first, end) in stretches)
        {
            Holds.AsSpan(first..end).Fill(1);
            Count += end - first;
        }
    }

    public Stretch[] Stretches { get; }

    /// <summary>1 for each bin of the clock that is in the set, else 0.</summary>
    public byte[] Holds { get; }

    public int Count { get; }

    public int ClockBins => Holds.Length;

    /// <summary>Cuts the set into equal blocks, and holds out every third.</summary>
    public (BinSet Learning, BinSet HeldOut) Split(int fold)
    {
        int blocks = Folds * Math.Max(LeastBlocksPerFold, (int)Math.Round((double)Count / (Folds * BlockBins)));
        List<Stretch> learning = [], heldOut = [];
        long passed = 0;
        foreach (var (first, end) in Stretches)
        {
            for (int bin = first; bin < end;)
            {
                long block = passed * blocks / Count;
                long blockEnd = ((block + 1) * Count + blocks - 1) / blocks;
                int length = (int)Math.Min(end - bin, blockEnd - passed);
                (block % Folds == fold ? heldOut : learning).Add(new(bin, bin + length));
                bin += length;
                passed += length;
            }
        }

        return (new([.. learning], ClockBins), new([.. heldOut], ClockBins));
    }
}
