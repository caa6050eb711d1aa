namespace Helix.Gpu.Orchestration;

/// <summary>One of several runs of consecutive trials with about as many spikes each. It may be empty.</summary>
/// <param name="Index">From 0.</param>
/// <param name="Count">Of shards.</param>
internal readonly record struct Shard(int Index, int Count)
{
    public const int Most = 100_000;

    public int[] TrialsOf(ISpikeSource source) => TrialsAmong(Owners(source.TrialCount, source.SpikeBound));

    /// <summary>A trial goes to the shard in which its middle spike falls. One more each shares out the trials that have none.</summary>
    public int[] Owners(int trials, Func<int, long> spikesOf)
    {
        Int128 total = 0, before = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            total += spikesOf(trial) + 1;
        }

        int[] owners = new int[trials];
        for (int trial = 0; trial < trials; trial++)
        {
            long weight = spikesOf(trial) + 1;
            owners[trial] = (int)((2 * before + weight) * Count / (2 * total));
            before += weight;
        }

        return owners;
    }

    public int[] TrialsAmong(int[] owners) =>
        [.. Enumerable.Range(Math.Max(Array.IndexOf(owners, Index), 0), owners.AsSpan().Count(Index))];

    public override string ToString() => $"{Index}/{Count}";
}
