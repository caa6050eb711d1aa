using Helix.Gpu.Messages;
using Helix.Gpu.Workflows.Settings;

namespace Helix.Gpu.Workflows;

/// <summary>How far one stage of a call has come.</summary>
/// <param name="Stage">Such as "Reading" or "Transforming".</param>
/// <param name="Share">From 0 when it begins to 1 when it ends.</param>
public readonly record struct StageProgress(string Stage, double Share);

/// <summary>What every call takes. A value out of range is refused as it is set, with a <see cref="HelixInputException"/>.</summary>
public abstract record CallSettings
{
    private protected CallSettings()
    {
    }

    /// <summary>Told each warning once, from any thread. Unless set, that of the call which made the recording or the trials.</summary>
    public Action<string>? OnWarning { get; init; }

    /// <summary>Told of progress, from any thread. Unless set, that of the call which made the recording or the trials.</summary>
    public Action<StageProgress>? OnProgress { get; init; }

    /// <summary>Stops the call with an <see cref="OperationCanceledException"/>. No output is then written or replaced.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>The options that were set. Provenance records them, and one that cannot apply is refused.</summary>
    internal GivenOptions Given { get; private set; } = GivenOptions.None;

    /// <summary>The same options, seen through the record that declares some of them.</summary>
    internal T As<T>()
        where T : CallSettings, new()
    {
        T view = new() { OnWarning = OnWarning, OnProgress = OnProgress, Cancellation = Cancellation };
        view.Adopt(this);
        return view;
    }

    /// <summary>Refuses options that were set but would have no effect.</summary>
    internal void Refuse(string because, params ReadOnlySpan<OptionName> options)
    {
        foreach (var option in options)
        {
            if (Given.Has(option))
            {
                throw new HelixInputException($"{option} does not apply, because {because}. Leave it out.");
            }
        }
    }

    private protected static HelixInputException Bad(OptionName option, object value, string expected) =>
        new($"{option} is '{OptionText.Of(value)}', but must be {expected}.");

    private protected void Adopt(CallSettings other) => Given = other.Given;

    private protected void Set(OptionName option, object? value) => Given = Given.With(option, value);

    private protected void SetFlag(OptionName option, bool isOn) => Set(option, isOn ? true : null);

    private protected void SetWhole(OptionName option, int? value, int least, int most)
    {
        if (value < least || value > most)
        {
            throw Bad(option, value, $"a whole number from {least} to {most}");
        }

        Set(option, value);
    }

    private protected void SetNumber(OptionName option, double? value, double least, double most)
    {
        if (value is { } number && !(number >= least && number <= most))
        {
            throw Bad(option, number, $"a number from {least} to {most}");
        }

        Set(option, value);
    }

    private protected void SetChoice(OptionName option, Enum? value)
    {
        if (value is not null && !Enum.IsDefined(value.GetType(), value))
        {
            throw new HelixInputException($"{option} is {value}, but must be one of {Wording.List(Enum.GetNames(value.GetType()))}.");
        }

        Set(option, value);
    }
}
