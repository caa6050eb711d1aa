namespace Helix.Gpu.Calibration;

/// <summary>A kind of simulated recording. Unless its name says otherwise, it has two labels of 30 trials in random order.</summary>
internal sealed record Scenario(string Name, Func<Random, SimulatedSession> Make)
{
    private const int Planted = 7;

    public static Scenario Noise { get; } = new("steady firing", random => Usual(random).Steady());

    public static Scenario SharedResponse { get; } = new("a response that all neurons share", random => Usual(random).Steady().Response());

    public static Scenario Unequal { get; } = new("steady firing, 5 and 100 trials", random => SimulatedSession.Mixed(random, 5, 100).Steady());

    public static Scenario FiveLabels { get; } =
        new("steady firing, five labels of 10", random => SimulatedSession.Mixed(random, 10, 10, 10, 10, 10).Steady());

    public static Scenario Adaptation { get; } =
        new("a response that fades to 30 %", random => Usual(random).Steady().Response((trial, _) => 1 - 0.7 * trial / 60));

    public static Scenario DriftInBlocks { get; } = new("drift, 12 blocks of 10", random =>
    {
        int[] blocks = [0, 1, 1, 0, 1, 0, 1, 0, 0, 1, 0, 1];
        return new SimulatedSession(random, [.. blocks.SelectMany(label => Enumerable.Repeat(label, 10))]).Drifting();
    });

    public static Scenario DriftingLabel { get; } = new("drift, a label that grows from 30 to 70 % of 120", random =>
    {
        int[] labels = [.. Enumerable.Range(0, 120).Select(trial => random.NextDouble() < 0.3 + 0.4 * trial / 120 ? 1 : 0)];
        return new SimulatedSession(random, labels).Drifting();
    });

    public static Scenario DoubledRates { get; } = Gain("one label doubles all rates", 2);

    public static Scenario HigherRates { get; } = Gain("one label has 15 % higher rates", 1.15);

    public static Scenario LaterResponse { get; } = new("one label responds 15 ms later", random =>
    {
        var session = Usual(random);
        return session.Steady().Response(latency: (trial, _) => 0.2 + 0.015 * session.Labels[trial]);
    });

    public static Scenario WanderingHelix { get; } =
        new("half of a helix, at random delays", random => Usual(random).Steady().Response().Plant(Planted, _ => 0.5, wanders: true));

    public static Scenario HelixOfOneLabel { get; } = OfOneLabel("30 % of a helix in one label", 0.3, wanders: false);

    public static Scenario WholeHelixOfOneLabel { get; } = OfOneLabel("a whole helix in one label", 1, wanders: false);

    public static Scenario WanderingHelixOfOneLabel { get; } = OfOneLabel("half of a helix in one label, at random delays", 0.5, wanders: true);

    public static Scenario WiderPaths { get; } = Paths("one label's paths scatter more", pull: 0);

    public static Scenario PulledPaths { get; } = Paths("stray trials move half way to the other label", pull: 0.5);

    private static SimulatedSession Usual(Random random) => SimulatedSession.Mixed(random, 30, 30);

    private static Scenario Gain(string name, double factor) => new(name, random =>
    {
        var session = Usual(random);
        double Of(int trial) => session.Labels[trial] == 1 ? factor : 1;
        return session.Steady((trial, _) => Of(trial)).Response((trial, _) => Of(trial) / 2);
    });

    private static Scenario OfOneLabel(string name, double share, bool wanders) => new(name, random =>
    {
        var session = Usual(random);
        return session.Steady().Plant(Planted, trial => share * session.Labels[trial], wanders);
    });

    /// <summary>Three in ten trials of label 0 fire like label 1. Label 0's paths scatter ten times as much; with a pull they also lie 2 away.</summary>
    private static Scenario Paths(string name, double pull) => new(name, random =>
    {
        var session = SimulatedSession.Mixed(random, 50, 50);
        int[] firesLike = Array.ConvertAll(session.Labels, label => random.NextDouble() < 0.3 ? 1 : label);
        double Centre(int trial) => pull == 0 || session.Labels[trial] == 1 ? 0 : 2 * (1 - pull * firesLike[trial]);
        session.PathOffsets = [.. session.Labels.Select((label, trial) => Centre(trial) + session.Gaussian() * (label == 0 ? 1 : 0.1))];
        return session.Steady((_, _) => 0.125).Plant(2, trial => 1 - firesLike[trial], wanders: false).Plant(8, trial => firesLike[trial], wanders: false);
    });
}
