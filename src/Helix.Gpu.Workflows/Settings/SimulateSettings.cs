using Helix.Gpu.Messages;
using Helix.Gpu.Planning;
using Helix.Gpu.Simulation;

namespace Helix.Gpu.Workflows;

/// <summary>For <see cref="Simulator.Write"/>.</summary>
public sealed record SimulateSettings : CallSettings
{
    private static readonly OptionName TrialsName = new(nameof(Trials), "--trials");
    private static readonly OptionName ConditionsName = new(nameof(Conditions), "--condition");
    private static readonly OptionName ShareName = new(nameof(Share), "--share");
    private static readonly OptionName JitterName = new(nameof(Jitter), "--jitter");
    private static readonly OptionName RateName = new(nameof(Rate), "--rate");
    private static readonly OptionName DurationName = new(nameof(Duration), "--duration");
    private static readonly OptionName InterleaveName = new(nameof(Interleave), "--interleave");

    /// <summary>100 unless set.</summary>
    public int Neurons
    {
        get => (int?)Given[OptionName.Neurons] ?? 100;
        init => SetWhole(OptionName.Neurons, value, 1, Limits.Neurons);
    }

    /// <summary>They are shared equally among the conditions; 75 unless set.</summary>
    public int Trials
    {
        get => (int?)Given[TrialsName] ?? 75;
        init => SetWhole(TrialsName, value, 1, Limits.Trials);
    }

    /// <summary>Each condition's helices, each delayed by a share of the window. Unless set three conditions, with one helix each.</summary>
    public IReadOnlyList<IReadOnlyList<(int Helix, double Shift)>> Conditions
    {
        get => ((int, double)[][]?)Given[ConditionsName]
            ?? [[(Math.Min(2, Neurons), 0)], [(Math.Min(8, Neurons), 0.25)], [(Math.Min(40, Neurons), 0.5)]];
        init => Set(ConditionsName, value.Count > 0 ? value.Select(helices => helices.ToArray()).ToArray() : null);
    }

    /// <summary>The share of each helix's spikes that is fired; 0.8 unless set.</summary>
    public double Share
    {
        get => (double?)Given[ShareName] ?? 0.8;
        init => SetNumber(ShareName, value, 0, 1);
    }

    /// <summary>The standard deviation of a planted spike's time, in seconds; 0.01 unless set.</summary>
    public double Jitter
    {
        get => (double?)Given[JitterName] ?? 0.01;
        init => SetNumber(JitterName, value, 0, 1e6);
    }

    /// <summary>Random spikes a second for each neuron; 2 unless set.</summary>
    public double Rate
    {
        get => (double?)Given[RateName] ?? 2;
        init => SetNumber(RateName, value, 0, 1e4);
    }

    /// <summary>The length of a trial in seconds; 1 unless set.</summary>
    public double Duration
    {
        get => (double?)Given[DurationName] ?? 1;
        init => SetNumber(DurationName, value, 1e-6, 1e6);
    }

    /// <summary>Whether the conditions come in a random order, drawn by the seed, and not in one block each.</summary>
    public bool Interleave
    {
        get => Given.Has(InterleaveName);
        init => SetFlag(InterleaveName, value);
    }

    /// <inheritdoc cref="ComputeSettings.Seed"/>
    public int Seed
    {
        get => As<TransformSettings>().Seed;
        init => Adopt(As<TransformSettings>() with { Seed = value });
    }

    /// <inheritdoc cref="OutputSettings.Force"/>
    public bool Force
    {
        get => Given.Has(OptionName.Force);
        init => SetFlag(OptionName.Force, value);
    }

    internal PatternSimulator ToSimulator() => Interleave ? InBlocks().Interleaved() : InBlocks();

    private PatternSimulator InBlocks() => new()
    {
        Neurons = Neurons,
        Trials = Trials,
        Conditions = [.. Conditions.Select(helices => helices.Select(Plant).ToArray())],
        Share = Share,
        Jitter = Jitter,
        Rate = Rate,
        Duration = Duration,
        Seed = Seed,
    };

    private PlantedHelix Plant((int Helix, double Shift) planted)
    {
        if (planted.Helix < 1 || planted.Helix > Neurons)
        {
            throw Bad(ConditionsName, planted.Helix, $"a whole number from 1 to {Neurons}");
        }

        return Math.Abs(planted.Shift) <= 1 ? new(planted.Helix, planted.Shift) : throw Bad(ConditionsName, planted.Shift, "a number from -1 to 1");
    }
}
