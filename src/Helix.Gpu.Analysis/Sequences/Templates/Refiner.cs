namespace Helix.Gpu.Analysis;

/// <summary>Improves a template by turns: it finds the events, then refits the neurons on them. Each thread has its own.</summary>
internal sealed class Refiner(int clockBins)
{
    /// <summary>No neuron is judged on events that it helped to find: each group is fitted to the events of the others.</summary>
    public const int Groups = 4;

    // While learning, weak events and doubtful members are let in. They cost little, and some are true.
    private const float EventFloor = 2;
    private const double FalseShare = 0.5;

    // A template has settled when a pass adds less than this share to its evidence, and its members have this much on average.
    private const double LeastGain = 0.02, FirmEvidence = 12;

    private SoftRefiner? soft;

    public Matcher Matcher { get; } = new(clockBins);

    public PeakFitter Fitter { get; } = new();

    public SoftRefiner Soft => soft ??= new(clockBins);

    public static long Bytes(int clockBins) => (long)clockBins * (Matcher.BytesPerBin + SoftRefiner.BytesPerBin) + PeakFitter.Bytes;

    public Peak[] Refine(Pool pool, Peak[] template, int mostPasses)
    {
        var fitted = new Peak[pool.Neurons.Length];
        int leastMembers = Math.Clamp(pool.Population / 4, 6, 24);
        double evidenceBefore = 0;
        for (int pass = 0; pass < mostPasses; pass++)
        {
            for (int group = 0; group < Groups; group++)
            {
                var others = Array.FindAll(template, peak => peak.Row % Groups != group);
                Fitter.Fit(pool, Matcher.Events(pool, others, EventFloor), group, Groups, fitted);
            }

            template = Template.Centred(Template.Choose(fitted, pool.Population, FalseShare, leastMembers));
            double evidence = template.Sum(peak => peak.Evidence);
            if (evidence > FirmEvidence * template.Length && evidence < (1 + LeastGain) * evidenceBefore)
            {
                break;
            }

            evidenceBefore = evidence;
        }

        return template;
    }
}
