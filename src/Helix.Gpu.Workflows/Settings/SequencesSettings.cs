using Helix.Gpu.Messages;
using Helix.Gpu.Workflows.Sequences;

namespace Helix.Gpu.Workflows;

/// <summary>For <see cref="Trials.Sequences"/>. The search runs on the CPU, and refuses the options that choose a transform.</summary>
public sealed record SequencesSettings : OutputSettings
{
    /// <summary>A sequence needs a p at or below this, corrected for every candidate; 0.05 unless set.</summary>
    public double Alpha
    {
        get => As<SignificanceSettings>().Alpha;
        init => Adopt(As<SignificanceSettings>() with { Alpha = value });
    }

    /// <summary>
    /// A folder for each sequence's neurons-I.csv and events-I.csv,
    /// which suit <see cref="TrialSettings.NeuronTable"/> and <see cref="TrialSettings.Table"/>.
    /// </summary>
    public string? Tables
    {
        get => (string?)Given[OptionName.Tables];
        init => Set(OptionName.Tables, value);
    }

    /// <summary>A .png or .svg file for the raster before and after sorting.</summary>
    public string? Figure
    {
        get => (string?)Given[OptionName.Figure];
        init => Set(OptionName.Figure, value is null || FigureFile.HasKnownType(value) ? value : throw NoFigure(value));
    }

    /// <summary>The call's argument, kept among the options for provenance and for the advice on memory.</summary>
    internal double Duration
    {
        get => (double)Given[OptionName.Duration]!;
        init => Set(OptionName.Duration, value);
    }

    internal void Check()
    {
        Refuse("the search chooses its own transform", OptionName.Helices, OptionName.Harmonic, OptionName.Precision, OptionName.Kernel);
        Refuse("the search runs on the CPU", OptionName.Verify);
        if (Device is not ("auto" or "cpu"))
        {
            Refuse("the search runs on the CPU", OptionName.Device);
        }
    }

    private static HelixInputException NoFigure(string name) => Bad(OptionName.Figure, name, "a file name that ends in .png or .svg");
}
