using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Analysis;

/// <summary>Learns the orders in which neurons repeatedly fire.</summary>
internal static class SequenceSearch
{
    private const int LeastNeurons = 8;
    private const int LeastDurations = 16;
    private const int MostBins = 1 << 28;
    private const int MostRank = 128;

    // An event may lose this share of its members at each end to the edge of its trial.
    private const double OuterShare = 0.05;

    /// <summary>Refuses a search that cannot work, before any spike is read.</summary>
    public static void Check(int neurons, IReadOnlyList<SearchedTime> searched, double duration)
    {
        if (!(duration > 0 && double.IsFinite(duration)))
        {
            throw new HelixInputException($"{OptionName.Duration} is {duration}, but must be the seconds that a sequence roughly lasts, such as 0.5.");
        }

        if (neurons < LeastNeurons)
        {
            throw new HelixInputException(
                $"A search for sequences needs at least {LeastNeurons} neurons, but there are {neurons}. "
                + $"Choose more with {OptionName.Neurons}, or use a larger recording.");
        }

        double seconds = SecondsOf(searched);
        if (seconds + Window.EdgeTolerance < LeastDurations * duration)
        {
            throw new HelixInputException(
                $"There are {seconds:G4} s to search, but sequences of {duration} s need {LeastDurations} times their length. "
                + $"Give a {OptionName.Duration} below {seconds / LeastDurations:G3}, or more time.");
        }

        double longest = searched.Max(time => time.Window.Length);
        if (longest * (1 + 1e-6) < duration)
        {
            throw new HelixInputException(
                $"The longest trial lasts {longest:G4} s, so none can hold a sequence of {duration} s. "
                + $"Give a shorter {OptionName.Duration}, or a longer {OptionName.Window}.");
        }

        CheckDuration(searched, duration);
    }

    /// <summary>Refuses a duration so short that no memory would be enough.</summary>
    public static void CheckDuration(IReadOnlyList<SearchedTime> searched, double duration)
    {
        double seconds = SecondsOf(searched);
        if (SearchClock.MostBins(seconds, searched.Count, duration) > MostBins)
        {
            throw new HelixInputException(
                $"{seconds:G4} s in {Wording.Count(searched.Count, "trial")} are too much to search for sequences of {duration} s. "
                + $"{OptionName.Duration} is in seconds: give a longer one, or less time.");
        }
    }

    /// <summary>The most memory that a search takes, beside what its source holds.</summary>
    public static long Bytes(long spikes, int neurons, IReadOnlyList<SearchedTime> searched, double duration, int threads)
    {
        int bins = (int)Math.Min(MostBins, SearchClock.MostBins(SecondsOf(searched), searched.Count, duration));
        int rank = LargestRank(spikes, neurons, bins);

        // The trains and their split; the sets of bins; and each thread's scratch.
        long trains = 2 * spikes * BinnedTrains.BytesPerSpike + 3L * neurons * BinnedTrains.BytesPerNeuron;
        long scratch = Math.Min(threads, Math.Max(BinSet.Folds * rank, neurons / Pool.MostNeurons + 1)) * Refiner.Bytes(bins);
        return TrainReader.Bytes + trains + 4L * bins + scratch + SparseComponents.Bytes(spikes, neurons, bins, rank);
    }

    /// <param name="source">Read twice.</param>
    /// <param name="neurons">N.</param>
    /// <param name="searched">In time order, each window at most once. No spike may be in two, or held-out time would not be held out.</param>
    /// <param name="options">Their memory is the search's own, beside what the source holds.</param>
    public static SequenceFindings Of(ISpikeSource source, int neurons, IReadOnlyList<SearchedTime> searched, SequenceOptions options)
    {
        Check(neurons, searched, options.Duration);
        long bound = searched.Sum(time => source.SpikeBound(time.Trial));
        var resources = options.Resources;
        long bytes = Bytes(bound, neurons, searched, options.Duration, resources.Threads) + source.Costs.ReaderBytes;
        resources.Require(bytes, "The search for sequences");

        var clock = new SearchClock(searched, options.Duration);
        using var trains = new TrainReader(source, neurons, searched, clock).Read(options.Part(0, 0.1));
        var learner = new Learner(trains, LargestRank(trains.Room, neurons, clock.All.ClockBins), options.Part(0.1, 1));
        var sequences = learner.Learn()
            .Select(pattern => InSeconds(pattern, learner.P(pattern.Z), clock))
            .Where(sequence => sequence.Events.Length >= Duplicates.LeastEvents)
            .ToArray();
        double p = sequences.Length > 0 ? sequences[0].P : learner.LeastFailingP;
        return new(sequences, learner.Tried, p, SecondsOf(searched), trains.Room);
    }

    private static double SecondsOf(IReadOnlyList<SearchedTime> searched) => searched.Sum(time => time.Window.Length);

    /// <summary>It follows from the job alone, so the memory budget never changes a result.</summary>
    private static int LargestRank(long spikes, int neurons, int bins)
    {
        long room = Math.Max(128 * ByteSize.MiB, 4 * spikes);
        int rank = Learner.FirstRank;
        while (2 * rank <= Math.Min(MostRank, neurons) && SparseComponents.Bytes(spikes, neurons, bins, 2 * rank) <= room)
        {
            rank *= 2;
        }

        return rank;
    }

    private static LearnedSequence InSeconds(Pattern pattern, double p, SearchClock clock)
    {
        Member ToMember(Peak peak) => new(peak.Row + 1, peak.Lag * clock.BinSeconds, Pool.Radii[peak.Width] * clock.BinSeconds);
        var members = Array.ConvertAll(pattern.Members, ToMember);
        int outer = (int)(OuterShare * members.Length);
        var core = new Window(members[outer].Lag, members[^(outer + 1)].Lag);
        var whole = new Window(members[0].Lag - members[0].Width, members[^1].Lag + members[^1].Width);
        var events = new List<Occurrence>();
        foreach (int bin in pattern.Events)
        {
            if (clock.EventAt(bin, core, whole) is { } occurrence)
            {
                events.Add(occurrence);
            }
        }

        return new(p, members, [.. events]);
    }
}
