using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows;

/// <summary>For <see cref="Trials.Significance"/>.</summary>
public sealed record SignificanceSettings : TransformSettings
{
    private static readonly SignificanceOptions Defaults = new();

    /// <summary>What each trial is compared with; <see cref="NullModel.Shift"/> unless set.</summary>
    public NullModel Null
    {
        get => (NullModel?)Given[OptionName.Null] ?? Defaults.Null;
        init => SetChoice(OptionName.Null, value);
    }

    /// <summary>For <see cref="NullModel.Trials"/>: the trial column that holds the conditions. Unless set, all trials are alike.</summary>
    public string? Label
    {
        get => (string?)Given[OptionName.Label];
        init => Set(OptionName.Label, value);
    }

    /// <summary>Surrogates for each trial; 1,000 unless set.</summary>
    public int Surrogates
    {
        get => (int?)Given[OptionName.Surrogates] ?? Defaults.Surrogates;
        init => SetWhole(OptionName.Surrogates, value, 1, 100_000_000);
    }

    /// <summary>The width of the bins of <see cref="NullModel.Jitter"/>.</summary>
    public double? JitterSeconds
    {
        get => (double?)Given[OptionName.JitterSeconds];
        init => SetNumber(OptionName.JitterSeconds, value, 1e-6, 1e9);
    }

    /// <summary>Take p from the tail of a random walk, with no surrogates. For the shift and uniform nulls.</summary>
    public bool Analytic
    {
        get => Given.Has(OptionName.Analytic);
        init => SetFlag(OptionName.Analytic, value);
    }

    /// <summary>A helix counts as significant at or below this p; 0.05 unless set.</summary>
    public double Alpha
    {
        get => (double?)Given[OptionName.Alpha] ?? Defaults.Alpha;
        init => SetNumber(OptionName.Alpha, value, 1e-300, 1);
    }

    /// <summary>Refuses what does not go with the null.</summary>
    /// <param name="isSharded">The job is to be split, whether or not these settings name a shard.</param>
    internal void CheckNull(bool isSharded = false)
    {
        string trialsNull = OptionName.Null.SetTo("trials", "NullModel.Trials");
        if (Null != NullModel.Trials)
        {
            Refuse($"only {trialsNull} draws within labels", OptionName.Label);
            return;
        }

        Refuse($"{trialsNull} needs all trials at once", OptionName.Shard, OptionName.Resume);
        if (isSharded)
        {
            throw new HelixInputException($"{trialsNull} needs all trials at once, so it cannot be split into shards. Run it as one job.");
        }
    }

    internal SignificanceOptions ToAnalysisOptions() =>
        new() { Null = Null, Surrogates = Surrogates, JitterSeconds = JitterSeconds, Analytic = Analytic, Seed = Seed, Alpha = Alpha };
}
