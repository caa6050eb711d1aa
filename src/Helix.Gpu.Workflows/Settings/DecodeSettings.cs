using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;
using Helix.Gpu.Workflows.Settings;

namespace Helix.Gpu.Workflows;

/// <summary>A named window around an event.</summary>
/// <param name="Name">As results show it.</param>
/// <param name="Align">The trial column that holds the event's time.</param>
/// <param name="Window">Seconds from the event.</param>
public sealed record Epoch(string Name, string Align, (double From, double To) Window);

/// <summary>For <see cref="Trials.Decode"/>.</summary>
public sealed record DecodeSettings : ComputeSettings
{
    private const int DefaultHighestHarmonic = 16;
    private const int MostHarmonics = 256;
    private static readonly DecodeOptions Defaults = new();

    /// <summary>The SVM unless set.</summary>
    public DecodeMethod Method
    {
        get => (DecodeMethod?)Given[OptionName.Method] ?? Defaults.Method;
        init => SetChoice(OptionName.Method, value);
    }

    /// <summary>The SVM takes the best so many helices of each training fold. Unless set 10, or all that were chosen by number.</summary>
    public int? Top
    {
        get => (int?)Given[OptionName.Top];
        init => SetWhole(OptionName.Top, value, 1, Limits.Neurons);
    }

    /// <summary>For <see cref="DecodeMethod.Multiscale"/>: up to 256 harmonics, in rising order. 0 to 16 unless set.</summary>
    public IReadOnlyList<int> Harmonics
    {
        get => (int[]?)Given[OptionName.Harmonics] ?? [.. Enumerable.Range(0, DefaultHighestHarmonic + 1)];
        init
        {
            // Distinct would size its set for a whole range, however long.
            int[] harmonics = [.. value.Where(new HashSet<int>().Add).Take(MostHarmonics + 1).Order()];
            if (harmonics.Length is 0 or > MostHarmonics)
            {
                int named = harmonics.Length == 0 ? 0 : value.Count;
                throw new HelixInputException($"{OptionName.Harmonics} names {named:N0} harmonics; give 1 to {MostHarmonics}.");
            }

            Set(OptionName.Harmonics, harmonics[0] >= 0 ? harmonics : throw Bad(OptionName.Harmonics, harmonics[0], "0 or more"));
        }
    }

    /// <summary>Of the cross-validation; 10 unless set.</summary>
    public int Folds
    {
        get => (int?)Given[OptionName.Folds] ?? Defaults.Folds;
        init => SetWhole(OptionName.Folds, value, 2, 10_000);
    }

    /// <summary>Times to repeat everything with shuffled labels, for a p-value; none unless set.</summary>
    public int Permutations
    {
        get => (int?)Given[OptionName.Permutations] ?? Defaults.Permutations;
        init => SetWhole(OptionName.Permutations, value, 0, 1_000_000);
    }

    /// <summary>Further windows, each decoded by itself.</summary>
    public IReadOnlyList<Epoch> Epochs
    {
        get => (Epoch[]?)Given[OptionName.Epochs] ?? [];
        init
        {
            foreach (var epoch in value)
            {
                TrialSettings.CheckWindow(OptionName.Epochs, epoch.Window);
            }

            Set(OptionName.Epochs, value.Count > 0 ? value.ToArray() : null);
        }
    }

    /// <summary>Of the embedding, for <see cref="DecodeMethod.Centroid"/>; 3 unless set.</summary>
    public int Dimensions
    {
        get => As<CompareSettings>().Dimensions;
        init => Adopt(As<CompareSettings>() with { Dimensions = value });
    }

    /// <inheritdoc cref="ContrastSettings.Blocks"/>
    public BlockHandling Blocks
    {
        get => As<ContrastSettings>().Blocks;
        init => Adopt(As<ContrastSettings>() with { Blocks = value });
    }

    /// <summary>Refuses the options of another method.</summary>
    internal void Check()
    {
        string because = $"the method is {OptionText.Of(Method)}";
        if (Method == DecodeMethod.Multiscale)
        {
            Refuse(because, OptionName.Top, OptionName.Dimensions, OptionName.Helices, OptionName.Harmonic);
            Refuse(because, OptionName.Precision, OptionName.Kernel);
            return;
        }

        Refuse(because, Method == DecodeMethod.Svm ? OptionName.Dimensions : OptionName.Top, OptionName.Harmonics);
    }

    internal DecodeOptions ToAnalysisOptions(TransformOptions compute) => new()
    {
        Method = Method,
        Top = Top ?? (Helices is null ? Defaults.Top : null),
        Folds = Folds,
        Permutations = Permutations,
        Dimensions = Dimensions,
        Seed = Seed,
        Compute = compute,
    };
}
