using Helix.Gpu.Threading;

namespace Helix.Gpu.Surrogates;

/// <summary>Shares the trials null's surrogates among counters. Each surrogate is drawn by its number, so sharing changes no bit.</summary>
internal sealed unsafe class SpreadCounter(ISurrogateCounter[] counters) : IDisposable
{
    private readonly ThreadTeam team = new(counters.Length);
    private readonly Lock adding = new();

    public ISurrogateCounter this[int device] => counters[device];

    /// <summary>As <see cref="ISurrogateCounter"/> does.</summary>
    public void Count(Donors donors, int first, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima)
    {
        if (counters is [var only])
        {
            only.Count(donors, first, thresholds, counts, maxima);
            return;
        }

        fixed (float* limit = thresholds, largest = maxima)
        fixed (int* total = counts)
        {
            // A lambda cannot capture a span or a fixed pointer.
            nint limits = (nint)limit, results = (nint)largest, totals = (nint)total;
            int size = counts.Length, surrogates = maxima.Length, shares = Math.Min(counters.Length, surrogates);
            team.For(shares, (share, _) =>
            {
                int start = (int)((long)surrogates * share / shares);
                int end = (int)((long)surrogates * (share + 1) / shares);
                int[] reached = new int[size];
                counters[share].Count(donors, first + start, new((float*)limits, size), reached, new((float*)results + start, end - start));
                Add(reached, new((int*)totals, size));
            });
        }
    }

    public void Dispose()
    {
        team.Dispose();
        Array.ForEach(counters, counter => counter.Dispose());
    }

    private void Add(int[] reached, Span<int> counts)
    {
        lock (adding)
        {
            for (int at = 0; at < reached.Length; at++)
            {
                counts[at] += reached[at];
            }
        }
    }
}
