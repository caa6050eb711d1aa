using Helix.Gpu.Orchestration;

namespace Helix.Gpu.IO.Recordings.Sources;

/// <summary>
/// A shard's trials and its span of the clock, for a recording that it can search instead of reading it all.
/// Every shard works out the spans of all, which together leave no time out.
/// </summary>
internal sealed class ShardShare
{
    /// <summary>Set to 1, it makes every shard read all of its input.</summary>
    public const string ReadAllVariable = "HELIX_SHARDS_READ_ALL";

    // Fewer are read in less time than the program takes to start.
    private const long LeastSpikes = 1 << 21;

    private const double MostReadShare = 0.9;

    private ShardShare(TrialSelection windows, int[] owners, Shard shard, long[] stretches)
    {
        Stretches = stretches;
        Trials = shard.TrialsAmong(owners);
        var spans = new ShardSpan?[shard.Count];
        for (int trial = 0; trial < owners.Length; trial++)
        {
            var window = windows.WindowOf(trial);
            var span = spans[owners[trial]] ??= new(owners[trial]);
            span.From = Math.Min(span.From, window.FirstInside);
            span.To = Math.Max(span.To, window.FirstAfter);
        }

        Own = spans[shard.Index];
        Spans = [.. spans.OfType<ShardSpan>().OrderBy(span => span.From)];
        for (int at = 0; at < Spans.Length; at++)
        {
            Spans[at].ReadFrom = at == 0 ? double.NegativeInfinity : Spans[at].From;
            Spans[at].ReadTo = at + 1 == Spans.Length ? double.PositiveInfinity : Math.Max(Spans[at].To, Spans[at + 1].From);
        }
    }

    public int[] Trials { get; }

    /// <summary>The recording's <see cref="RawRecording.RisingStretches"/>.</summary>
    public long[] Stretches { get; }

    /// <summary>Of the shards that have trials, in order of time.</summary>
    public ShardSpan[] Spans { get; }

    /// <summary>Null if the shard has no trial.</summary>
    public ShardSpan? Own { get; }

    /// <summary>Null, for all of a job's shards alike, where they must or may as well read everything.</summary>
    public static ShardShare? TryPlan(Experiment experiment, Shard shard, CancellationToken cancellation)
    {
        var recording = experiment.Recording;
        if (recording.IsCutIntoTrials || recording.SpikeCount < LeastSpikes || Environment.GetEnvironmentVariable(ReadAllVariable) == "1"
            || recording.RisingStretches is not { } stretches)
        {
            return null;
        }

        double readShare = SpikeSurvey.Cost(recording, stretches) / recording.SpikeCount + 1.0 / shard.Count;
        if (readShare > MostReadShare || SpikeSurvey.TryTake(experiment, stretches, cancellation) is not { } survey)
        {
            return null;
        }

        var windows = experiment.Trials;
        return new(windows, shard.Owners(windows.Count, trial => survey.SpikesIn(windows.WindowOf(trial))), shard, stretches);
    }
}

/// <summary>The times [From, To) that a shard's windows need, and those that it reads, which reach to the next shard's.</summary>
internal sealed class ShardSpan(int index)
{
    // Parts overlap, so that no fall in time lies between two, and a stray time that misled a search is seen by that shard too.
    private const int Margin = 32;

    public int Index => index;

    public double From { get; set; } = double.PositiveInfinity;

    public double To { get; set; } = double.NegativeInfinity;

    public double ReadFrom { get; set; }

    public double ReadTo { get; set; }

    /// <summary>What it reads of a stretch.</summary>
    public (long First, long End) PartOf(long first, long end, SpikeProbe probe) => (
        double.IsFinite(ReadFrom) ? Math.Max(probe.Bracket(first, end, ReadFrom).Low - Margin, first) : first,
        double.IsFinite(ReadTo) ? Math.Min(probe.Bracket(first, end, ReadTo).High + Margin, end) : end);
}
