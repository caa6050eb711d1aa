using Helix.Gpu.Messages;
using Helix.Gpu.Planning;
using Helix.Gpu.Simulation;

namespace Helix.Gpu.Workflows;

/// <summary>For <see cref="Simulator.Write"/>.</summary>
public sealed record SimulateSettings : CallSettings
{
    // The events are held in memory, and the spikes are counted before the disk is asked for room.
    private const int MostEvents = 10_000_000;
    private const long MostSpikes = 10_000_000_000;

    private static readonly OptionName TrialsName = new(nameof(Trials), "--trials");
    private static readonly OptionName ConditionsName = new(nameof(Conditions), "--condition");
    private static readonly OptionName ShareName = new(nameof(Share), "--share");
    private static readonly OptionName JitterName = new(nameof(Jitter), "--jitter");
    private static readonly OptionName RateName = new(nameof(Rate), "--rate");
    private static readonly OptionName DurationName = new(nameof(Duration), "--duration");
    private static readonly OptionName InterleaveName = new(nameof(Interleave), "--interleave");
    private static readonly OptionName SequencesName = new(nameof(Sequences), "--sequences");
    private static readonly OptionName MembersName = new(nameof(Members), "--members");
    private static readonly OptionName LengthName = new(nameof(Length), "--length");
    private static readonly OptionName IntervalName = new(nameof(Interval), "--interval");

    /// <summary>Unless set 100, or 150 with <see cref="Sequences"/>.</summary>
    public int Neurons
    {
        get => (int?)Given[OptionName.Neurons] ?? (Sequences is null ? 100 : 150);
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

    /// <summary>The share of the planted spikes that is fired; 0.8 unless set.</summary>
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

    /// <summary>Random spikes a second for each neuron. Unless set 2, or a mean of 1 with <see cref="Sequences"/>.</summary>
    public double Rate
    {
        get => (double?)Given[RateName] ?? (Sequences is null ? 2 : 1);
        init => SetNumber(RateName, value, 0, 1e4);
    }

    /// <summary>The length of a trial, or of one sequence, in seconds; 1 unless set.</summary>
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

    /// <summary>How many to plant in a continuous recording; 0 for random spikes alone. Unless set, trials are written.</summary>
    public int? Sequences
    {
        get => (int?)Given[SequencesName];
        init => SetWhole(SequencesName, value, 0, Limits.Neurons);
    }

    /// <summary>The neurons of each sequence; 30 unless set. No neuron is in two.</summary>
    public int Members
    {
        get => (int?)Given[MembersName] ?? 30;
        init => SetWhole(MembersName, value, 2, Limits.Neurons);
    }

    /// <summary>The length of the continuous recording in seconds; 300 unless set.</summary>
    public double Length
    {
        get => (double?)Given[LengthName] ?? 300;
        init => SetNumber(LengthName, value, 1e-6, 1e6);
    }

    /// <summary>The mean seconds from one event of a sequence to its next; six times <see cref="Duration"/> unless set.</summary>
    public double Interval
    {
        get => (double?)Given[IntervalName] ?? 6 * Duration;
        init => SetNumber(IntervalName, value, 1e-6, 1e6);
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

    internal PatternSimulator ToSimulator()
    {
        Refuse($"trials are simulated unless {SequencesName} is given", MembersName, LengthName, IntervalName);
        return Interleave ? InBlocks().Interleaved() : InBlocks();
    }

    internal SequenceRecipe ToRecipe()
    {
        Refuse($"{SequencesName} makes a recording with no trials", TrialsName, ConditionsName, InterleaveName);
        var recipe = new SequenceRecipe
        {
            Neurons = Neurons,
            Sequences = Sequences ?? 0,
            Members = Members,
            Length = Length,
            Duration = Duration,
            Interval = Interval,
            Rate = Rate,
            Share = Share,
            Jitter = Jitter,
            Seed = Seed,
        };
        if (recipe.Sequences > 0)
        {
            CheckSequencesFit(recipe);
        }

        return recipe.ExpectedSpikes <= MostSpikes ? recipe : throw new HelixInputException(
            $"The recording would have about {recipe.ExpectedSpikes:N0} spikes, and the limit is {MostSpikes:N0}. "
            + $"Lower {OptionName.Neurons}, {RateName} or {LengthName}.");
    }

    private static void CheckSequencesFit(SequenceRecipe recipe)
    {
        long allMembers = (long)recipe.Sequences * recipe.Members;
        if (allMembers > recipe.Neurons)
        {
            throw new HelixInputException(
                $"The sequences need {allMembers:N0} neurons, {recipe.Members:N0} each, but the recording has {recipe.Neurons:N0}. "
                + $"Raise {OptionName.Neurons}, or lower {MembersName} or {SequencesName}.");
        }

        if (recipe.Interval < recipe.Duration)
        {
            throw Bad(IntervalName, recipe.Interval, $"at least {DurationName}, which is {recipe.Duration}");
        }

        if (recipe.Length < recipe.Interval)
        {
            throw new HelixInputException(
                $"A recording of {recipe.Length} s is too short for an event every {recipe.Interval:G6} s. "
                + $"Raise {LengthName}, or lower {IntervalName} or {DurationName}.");
        }

        if (recipe.ExpectedEvents > MostEvents)
        {
            throw new HelixInputException(
                $"The recording would have about {recipe.ExpectedEvents:N0} events, and the limit is {MostEvents:N0}. "
                + $"Raise {IntervalName}, or lower {LengthName}.");
        }
    }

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
