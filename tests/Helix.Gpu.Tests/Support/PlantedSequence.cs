namespace Helix.Gpu.Tests.Support;

/// <summary>A recording in which some neurons fire in one order, twice in most trials, over a little noise.</summary>
internal static class PlantedSequence
{
    public const int Neurons = 40, Trials = 30;
    public const double TrialSeconds = 4, Period = 5, FirstStart = 100, Duration = 0.5;

    /// <summary>Indexes of units, in the order in which they fire.</summary>
    private static readonly int[] Order = [.. Enumerable.Range(0, 20).Select(rank => (7 * rank + 3) % Neurons)];

    public static double[] Starts { get; } = [.. Enumerable.Range(0, Trials).Select(trial => FirstStart + Period * trial)];

    /// <summary>Every third trial has none.</summary>
    public static double[] Onsets { get; } = PlaceOnsets();

    public static long[] MemberIds => Array.ConvertAll(Order, IdOf);

    public static TestRecording Recording { get; } = Make(Onsets);

    public static TestRecording Noise { get; } = Make([]);

    public static bool HasEvents(int trial) => trial % 3 != 0;

    private static long IdOf(int unit) => 1000 - 3 * unit;

    private static double[] PlaceOnsets()
    {
        var random = new Random(1);
        return [.. Starts.Where((_, trial) => HasEvents(trial))
            .SelectMany(start => new[] { start + 0.3 + 0.8 * random.NextDouble(), start + 2.3 + 0.8 * random.NextDouble() })];
    }

    private static TestRecording Make(double[] onsets)
    {
        var random = new Random(2);
        double[] Train(int unit)
        {
            int rank = Array.IndexOf(Order, unit);
            var noise = Enumerable.Range(0, 40).Select(_ => FirstStart + Period * Trials * random.NextDouble());
            var planted = onsets.Where(_ => rank >= 0)
                .Select(onset => onset + Duration * rank / Order.Length + 0.004 * random.NextDouble());
            return [.. noise.Concat(planted).Order()];
        }

        var units = Enumerable.Range(0, Neurons).ToArray();
        return new(Array.ConvertAll(units, Train), Starts, Array.ConvertAll(Starts, start => start + TrialSeconds))
        {
            Ids = Array.ConvertAll(units, IdOf),
            Columns = { ["state"] = Enumerable.Range(0, Trials).Select(trial => HasEvents(trial) ? "=run, \"fast\"" : "rest").ToArray() },
        };
    }
}
