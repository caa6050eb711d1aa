namespace Helix.Gpu.Analysis;

/// <summary>Improves a template by turns: it finds the events, then refits the neurons on them. Each thread has its own.</summary>
internal sealed class Refiner(int clockBins)
{
    // No neuron is judged on events that it helped to find: each group is fitted to the events of the others.
    private const int Groups = 4;

    // While learning, weak events and doubtful members are let in. They cost little, and some are true.
    private const float EventFloor = 2;
    private const double FalseShare = 0.5;

    private readonly PeakFitter fitter = new();

    public Matcher Matcher { get; } = new(clockBins);

    public PeakFitter Fitter => fitter;

    public static long Bytes(int clockBins) => (long)clockBins * Matcher.BytesPerBin + PeakFitter.Bytes;

    public Peak[] Refine(Pool pool, Peak[] template, int passes)
    {
        var fitted = new Peak[pool.Neurons.Length];
        int leastMembers = Math.Clamp(pool.Population / 4, 6, 24);
        for (int pass = 0; pass < passes; pass++)
        {
            for (int group = 0; group < Groups; group++)
            {
                var others = Array.FindAll(template, peak => peak.Row % Groups != group);
                fitter.Fit(pool, Matcher.Events(pool, others, EventFloor), group, Groups, fitted);
            }

            template = Template.Centred(Template.Choose(fitted, pool.Population, FalseShare, leastMembers));
        }

        return template;
    }
}
