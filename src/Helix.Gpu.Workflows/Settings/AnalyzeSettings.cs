using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows;

/// <summary>For <see cref="Trials.Analyze"/>, whose output is a folder. Each option is that of the analysis which it steers.</summary>
public sealed record AnalyzeSettings : OutputSettings
{
    /// <summary>The trials' movement paths: a table with the columns trial, x and y, or a SpatialSeries of the NWB input.</summary>
    public string? Paths
    {
        get => (string?)Given[OptionName.Paths];
        init => Set(OptionName.Paths, value);
    }

    /// <summary>Roughly how long a sequence lasts, in seconds. If set, the report looks for sequences, and then needs no trials.</summary>
    public double? Duration
    {
        get => (double?)Given[OptionName.Duration];
        init => Set(OptionName.Duration, value is { } seconds ? CheckedDuration(seconds) : null);
    }

    /// <inheritdoc cref="SignificanceSettings.Null"/>
    public NullModel Null
    {
        get => Testing.Null;
        init => Adopt(Testing with { Null = value });
    }

    /// <summary>Surrogates for each trial. Unless this is set, the shift and uniform nulls need none.</summary>
    public int Surrogates
    {
        get => Testing.Surrogates;
        init => Adopt(Testing with { Surrogates = value });
    }

    /// <inheritdoc cref="SignificanceSettings.JitterSeconds"/>
    public double? JitterSeconds
    {
        get => Testing.JitterSeconds;
        init => Adopt(Testing with { JitterSeconds = value });
    }

    /// <inheritdoc cref="SignificanceSettings.Analytic"/>
    public bool Analytic
    {
        get => Testing.Analytic;
        init => Adopt(Testing with { Analytic = value });
    }

    /// <inheritdoc cref="SignificanceSettings.Alpha"/>
    public double Alpha
    {
        get => Testing.Alpha;
        init => Adopt(Testing with { Alpha = value });
    }

    /// <inheritdoc cref="CompareSettings.Dimensions"/>
    public int Dimensions
    {
        get => Comparing.Dimensions;
        init => Adopt(Comparing with { Dimensions = value });
    }

    /// <inheritdoc cref="CompareSettings.Clusters"/>
    public int? Clusters
    {
        get => Comparing.Clusters;
        init => Adopt(Comparing with { Clusters = value });
    }

    /// <inheritdoc cref="DecodeSettings.Top"/>
    public int? Top
    {
        get => Decoding.Top;
        init => Adopt(Decoding with { Top = value });
    }

    /// <summary>Of the cross-validation. Unless set 10, or as many as the rarest label allows.</summary>
    public int Folds
    {
        get => Decoding.Folds;
        init => Adopt(Decoding with { Folds = value });
    }

    /// <inheritdoc cref="DecodeSettings.Permutations"/>
    public int Permutations
    {
        get => Decoding.Permutations;
        init => Adopt(Decoding with { Permutations = value });
    }

    /// <inheritdoc cref="DecodeSettings.Harmonics"/>
    public IReadOnlyList<int> Harmonics
    {
        get => Decoding.Harmonics;
        init => Adopt(Decoding with { Harmonics = value });
    }

    /// <inheritdoc cref="DecodeSettings.Epochs"/>
    public IReadOnlyList<Epoch> Epochs
    {
        get => Decoding.Epochs;
        init => Adopt(Decoding with { Epochs = value });
    }

    /// <inheritdoc cref="ContrastSettings.Blocks"/>
    public BlockHandling Blocks
    {
        get => As<ContrastSettings>().Blocks;
        init => Adopt(As<ContrastSettings>() with { Blocks = value });
    }

    internal SignificanceSettings Testing => As<SignificanceSettings>();

    internal CompareSettings Comparing => As<CompareSettings>();

    internal DecodeSettings Decoding => As<DecodeSettings>();

    /// <summary>Refuses the options of analyses that cannot run.</summary>
    internal void Check(string? label)
    {
        if (label is null)
        {
            string because = OptionName.SpeltAsFlags ? $"there is no {OptionName.Label}" : "there is no label";
            Refuse(because, OptionName.Paths, OptionName.Top, OptionName.Folds, OptionName.Permutations, OptionName.Epochs);
            Refuse(because, OptionName.Blocks, OptionName.Harmonics);
        }

        if (Harmonic == 0)
        {
            Refuse("harmonic 0 has no timing to test", OptionName.Null, OptionName.Surrogates, OptionName.JitterSeconds, OptionName.Analytic);
        }
    }

    /// <summary>Refuses the options of the analyses that need windows.</summary>
    internal void CheckForWholeRecording()
    {
        const string Because = "a recording with no trials and no window is only searched for sequences";
        Refuse(Because, OptionName.Null, OptionName.Surrogates, OptionName.JitterSeconds, OptionName.Analytic);
        Refuse(Because, OptionName.Dimensions, OptionName.Clusters);
    }

    /// <summary>Unless the folds were asked for, they are as many as the rarest label allows.</summary>
    internal int FoldsFor(Labels labels) => Given.Has(OptionName.Folds) ? Folds : Math.Clamp(labels.Rarest().Trials, 2, Folds);

    /// <summary>Null at harmonic 0. It has surrogates only where they are asked for, or the null needs them.</summary>
    internal SignificanceOptions? ToSignificanceOptions()
    {
        bool needsSurrogates = Given.Has(OptionName.Surrogates) || Null is not (NullModel.Shift or NullModel.Uniform);
        return Harmonic == 0 ? null : Testing.ToAnalysisOptions() with { Analytic = Analytic || !needsSurrogates };
    }

    private static double CheckedDuration(double seconds) =>
        seconds > 0 && double.IsFinite(seconds) ? seconds : throw Bad(OptionName.Duration, seconds, "a number of seconds above 0");
}
