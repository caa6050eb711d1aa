using Helix.Gpu.Analysis;
using Helix.Gpu.Workflows;
using static Helix.Gpu.Calibration.Scenario;

namespace Helix.Gpu.Calibration;

/// <summary>A row of the table.</summary>
/// <param name="Test">As the manual names it.</param>
/// <param name="Finds">1 if it finds anything in a recording and else 0, or for a test of single trials the share of them.</param>
/// <param name="NoEffect">What must not be found.</param>
/// <param name="Effect">What should be.</param>
internal sealed record Case(string Test, Func<SimulatedSession, double> Finds, Scenario NoEffect, Scenario? Effect = null);

internal static class Cases
{
    private const double Alpha = 0.05;
    private const string Label = SimulatedSession.Label;

    public static Case[] All =>
    [
        new("`shift`, `/p_fwer` of one trial", session => TrialsFound(session, NullModel.Shift), Noise, WanderingHelix),
        new("", session => TrialsFound(session, NullModel.Shift), SharedResponse),
        new("`trials`, `/p_fwer` of one trial", session => TrialsFound(session, NullModel.Trials), SharedResponse, WanderingHelix),
        new("`/p_session`", Coordinated, SharedResponse, WanderingHelix),
        new("", Coordinated, Adaptation),
        new("`/differs`", session => Any(Contrast(session).PFwer), Unequal, HelixOfOneLabel),
        new("", session => Any(Contrast(session).PFwer), FiveLabels),
        new("", session => Any(Contrast(session).PFwer), DriftInBlocks),
        new("the paper's `/hulls_disjoint`", HullsPart, FiveLabels, HelixOfOneLabel),
        new("`/p_timing`", session => Any(Contrast(session).PTiming), DoubledRates, HelixOfOneLabel),
        new("`/p_magnitude`", session => Any(Contrast(session).PMagnitude), Noise, WanderingHelixOfOneLabel),
        new("`label_p`", session => Found(Multiscale(session).LabelP), DriftingLabel, HigherRates),
        new("`timing_p`", session => Found(Multiscale(session).TimingP), DoubledRates, LaterResponse),
        new("`distance_ratio_p`", session => Found(Compare(session).DistanceRatioP), Noise, WholeHelixOfOneLabel),
        new("`p` of `paths`", session => Found(Paths(session).P), WiderPaths, PulledPaths),
        new("the paper's `p_wilcoxon`", session => Found(Paths(session).PWilcoxon), WiderPaths),
        new("any `yes` of `analyze`", AnyYes, SharedResponse, LaterResponse),
    ];

    private static double Found(double? p) => p <= Alpha ? 1 : 0;

    private static double Any(ReadOnlyMemory<double> p) => Found(p.ToArray().Min());

    private static double TrialsFound(SimulatedSession session, NullModel model)
    {
        var tested = session.Analyse(trials => trials.Significance(new() { Null = model, Seed = session.Seed }));
        return tested.PFwer.ToArray().Chunk(SimulatedSession.Neurons).Average(trial => Found(trial.Min()));
    }

    private static double Coordinated(SimulatedSession session) =>
        Any(session.Analyse(trials => trials.Significance(new() { Null = NullModel.Trials, Seed = session.Seed })).PSession);

    private static ContrastResult Contrast(SimulatedSession session) => session.Analyse(trials => trials.Contrast(Label, new() { Seed = session.Seed }));

    private static double HullsPart(SimulatedSession session) => Contrast(session).Data.Read<byte>("hulls_disjoint").ToArray().Max();

    private static DecodeResult Multiscale(SimulatedSession session) =>
        session.Analyse(trials => trials.Decode(Label, new() { Method = DecodeMethod.Multiscale, Seed = session.Seed }));

    private static CompareResult Compare(SimulatedSession session) => session.Analyse(trials => trials.Compare(Label, new() { Seed = session.Seed }));

    private static double AnyYes(SimulatedSession session)
    {
        var report = session.Analyse(trials => trials.Analyze(Label, new() { Seed = session.Seed }));
        return report.Verdicts.Values.Any(verdict => verdict.Answer == Answer.Yes) ? 1 : 0;
    }

    private static PathsResult Paths(SimulatedSession session)
    {
        string table = Path.GetTempFileName();
        try
        {
            var points = session.PathOffsets.SelectMany((x, trial) => Enumerable.Range(0, 6).Select(y => $"{trial},{x},{y}"));
            File.WriteAllLines(table, points.Prepend("trial,x,y"));
            return session.Analyse(trials => trials.Paths(Label, table, new() { Seed = session.Seed }));
        }
        finally
        {
            File.Delete(table);
        }
    }
}
