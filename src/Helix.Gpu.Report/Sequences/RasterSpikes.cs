using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Report.Sequences;

/// <summary>Some neurons' spikes in a stretch of the joined clock.</summary>
/// <param name="TimesOf">By position.</param>
/// <param name="Share">Of those spikes; below 1, they are a random sample.</param>
internal sealed record RasterSpikes(ILookup<int, double> TimesOf, double Share)
{
    public const int Most = 8000;

    public static RasterSpikes Read(SpikeWalk walk, JoinedClock clock, Window stretch, HashSet<int> positions)
    {
        var kept = new List<(int Position, double Time)>();
        var random = new SeededRandom(0);
        long seen = 0;

        // Reservoir sampling, since the number of spikes is not known beforehand.
        void Offer(int position, double time)
        {
            seen++;
            if (kept.Count < Most)
            {
                kept.Add((position, time));
            }
            else if (random.NextDouble() * seen is var place and < Most)
            {
                kept[(int)place] = (position, time);
            }
        }

        foreach (var part in clock.PartsOf(stretch))
        {
            walk.Visit(part, (time, position) =>
            {
                if (positions.Contains(position))
                {
                    Offer(position, clock.At(part.Trial, time));
                }
            });
        }

        return new(kept.ToLookup(spike => spike.Position, spike => spike.Time), seen > Most ? (double)Most / seen : 1);
    }

    /// <summary>Each of these neurons on a row of its own, upwards from the first.</summary>
    public IEnumerable<Coordinates> OnRows(int[] positions, int firstRow) =>
        positions.SelectMany((position, row) => TimesOf[position].Select(time => new Coordinates(time, firstRow + row)));
}
