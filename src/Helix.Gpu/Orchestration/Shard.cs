namespace Helix.Gpu.Orchestration;

/// <summary>One of several runs of consecutive trials with about as many spikes each. It may be empty.</summary>
/// <param name="Index">From 0.</param>
/// <param name="Count">Of shards.</param>
internal readonly record struct Shard(int Index, int Count)
{
    public const int Most = 100_000;

    /// <summary>A trial goes to the shard in which its middle spike falls. One more each shares out the trials that have none.</summary>
    public int[] TrialsOf(ISpikeSource source)
    {
        Int128 total = 0, before = 0;
        for (int trial = 0; trial < source.TrialCount; trial++)
        {
            total += source.SpikeBound(trial) + 1;
        }

        var trials = new List<int>();
        for (int trial = 0; trial < source.TrialCount; before += source.SpikeBound(trial++) + 1)
        {
            if ((2 * before + source.SpikeBound(trial) + 1) * Count / (2 * total) == Index)
            {
                trials.Add(trial);
            }
        }

        return [.. trials];
    }

    public override string ToString() => $"{Index}/{Count}";
}
