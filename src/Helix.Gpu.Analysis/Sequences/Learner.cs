using Helix.Gpu.Sampling;
using MathNet.Numerics;

namespace Helix.Gpu.Analysis;

/// <summary>Proposes orders, tests each on time that it was not learned from, and learns those that pass again from all of the time.</summary>
internal sealed class Learner(BinnedTrains trains, int mostRank, AnalysisOptions options)
{
    public const int FirstRank = 8;

    private const int LearningPasses = 12, PassesAfterSoft = 4, RelearningPasses = 3;
    private const float EventFloor = 3;
    private const double FalseMemberShare = 0.05;

    // No correction can fail an order with this z, so a second try would gain nothing.
    private const double ClearZ = 6;

    private readonly List<Candidate> candidates = [];
    private readonly Refiner?[] refiners = new Refiner?[options.Resources.Threads];

    /// <summary>A second try counts even where the first made it needless.</summary>
    public int Tried => candidates.Count * (TriesTwice ? 2 : 1);

    /// <summary>The p of the best candidate that did not pass.</summary>
    public double LeastFailingP => candidates.Find(candidate => !Passes(candidate)) is { } best ? P(best.Z) : 1;

    /// <summary>A pool that was picked from more neurons agrees with its component by chance, and soft refinement would amplify that.</summary>
    private bool TriesTwice => trains.Neurons <= Pool.MostNeurons;

    /// <summary>Bonferroni's, over every candidate so far.</summary>
    public double P(double z) => Math.Clamp(Tried * 0.5 * SpecialFunctions.Erfc(z / Math.Sqrt(2)), double.Epsilon, 1);

    /// <summary>The sequences, strongest first. While they fill more than half of the components, it tries twice as many.</summary>
    public List<Pattern> Learn()
    {
        double done = 0;
        for (int rank = FirstRank; ; rank *= 2)
        {
            // Most searches have one round. Each further one takes a part of what is left.
            double end = done + 0.8 * (0.9 - done);
            var found = Round(rank, options.Part(done, end));
            done = end;
            if (found.Count <= rank / 2 || 2 * rank > mostRank)
            {
                return Duplicates.Remove(WithAllMembers(found, options.Part(done, 1)));
            }
        }
    }

    private bool Passes(Candidate candidate) => P(candidate.Z) <= options.Alpha;

    private List<Pattern> Round(int rank, AnalysisOptions round)
    {
        for (int fold = 0; fold < BinSet.Folds; fold++)
        {
            candidates.AddRange(Propose(fold, rank, round.Part((double)fold / BinSet.Folds, (fold + 1.0) / BinSet.Folds)));
        }

        candidates.Sort((first, second) => second.Z.CompareTo(first.Z));
        var passed = candidates.FindAll(Passes);
        ForEach(passed.Count, round with { OnProgress = null }, (at, refiner) => passed[at].Relearned ??= Relearn(passed[at], refiner));
        return Duplicates.Remove(passed.Select(candidate => candidate.Relearned!));
    }

    private Candidate[] Propose(int fold, int rank, AnalysisOptions part)
    {
        var (learning, heldOut) = trains.Split(fold, part.Part(0, 0.05));
        using var spikes = learning;
        using var components = new SparseComponents(learning, rank, new(options.Seed, rank, fold), part.Part(0.05, 0.7));
        var proposed = new Candidate[rank];
        ForEach(rank, part.Part(0.7, 1), (component, refiner) =>
        {
            var random = new SeededRandom(options.Seed, -Tried - 1, component);
            proposed[component] = Develop(components.Strongest(component, Pool.MostNeurons), learning, heldOut, refiner, random);
        });
        return proposed;
    }

    private Candidate Develop(Loading[] strongest, BinnedTrains learning, BinnedTrains heldOut, Refiner refiner, SeededRandom random)
    {
        int[] neurons = Array.ConvertAll(strongest, loading => loading.Neuron);
        Pool learningPool = new(learning, neurons), heldOutPool = new(heldOut, neurons);
        Candidate Tested(Peak[] template) => new(MirrorTest.Z(heldOutPool, template, refiner.Matcher, random), neurons, template);

        var rough = Template.Of(strongest);
        var first = Tested(refiner.Refine(learningPool, rough, LearningPasses));
        if (!TriesTwice || first.Z >= ClearZ)
        {
            return first;
        }

        var second = Tested(refiner.Refine(learningPool, refiner.Soft.Refine(learningPool, rough), PassesAfterSoft));
        return second.Z > first.Z ? second : first;
    }

    private Pattern Relearn(Candidate candidate, Refiner refiner)
    {
        var pool = new Pool(trains, candidate.Neurons);
        var template = refiner.Refine(pool, candidate.Template, RelearningPasses);
        var members = Array.ConvertAll(template, peak => peak with { Row = pool.Neurons[peak.Row] });
        return new(candidate.Z, members, refiner.Matcher.Events(pool, template, EventFloor));
    }

    /// <summary>Fits every neuron to each sequence's events, a pool at a time. The members come by rising lag.</summary>
    private List<Pattern> WithAllMembers(List<Pattern> found, AnalysisOptions part)
    {
        int neurons = trains.Neurons;
        int pools = found.Count == 0 ? 0 : (neurons + Pool.MostNeurons - 1) / Pool.MostNeurons;
        double leastEvidence = Template.LeastEvidence(FalseMemberShare);
        var hopefuls = found.ConvertAll(_ => new Peak[pools][]);
        ForEach(pools, part, (first, refiner) =>
        {
            // Every so-manyth neuron, so that each pool is a fair sample of the population.
            int[] sample = [.. Enumerable.Range(0, (neurons - first + pools - 1) / pools).Select(row => first + row * pools)];
            var pool = new Pool(trains, sample);
            var peaks = new Peak[sample.Length];
            for (int at = 0; at < found.Count; at++)
            {
                refiner.Fitter.Fit(pool, found[at].Events, 0, 1, peaks);
                var hopeful = Array.FindAll(peaks, peak => peak.Evidence > leastEvidence);
                hopefuls[at][first] = Array.ConvertAll(hopeful, peak => peak with { Row = sample[peak.Row] });
            }
        });
        Peak[] MembersOf(int at)
        {
            var chosen = Template.Choose([.. hopefuls[at].SelectMany(peaks => peaks)], neurons, FalseMemberShare);
            return Template.WithoutStrays(chosen, neurons, FalseMemberShare);
        }

        return [.. found.Select((pattern, at) => pattern with { Members = MembersOf(at) })];
    }

    private void ForEach(int count, AnalysisOptions part, Action<int, Refiner> body) =>
        part.For(count, (at, thread) => body(at, refiners[thread] ??= new(trains.Time.ClockBins)));
}
