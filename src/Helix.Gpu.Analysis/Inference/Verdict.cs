namespace Helix.Gpu.Analysis;

/// <summary>What the data say to a question.</summary>
public enum Answer
{
    /// <summary>The test found no effect. That does not show that there is none.</summary>
    NotFound,

    /// <summary>The effect is there, at a level that is corrected for all the questions asked.</summary>
    Yes,

    /// <summary>The design of the recording would mislead the test, or is too small for it.</summary>
    CannotTell,
}

/// <summary>The answer to one question of a report.</summary>
public sealed record Verdict
{
    internal Verdict()
    {
    }

    /// <summary>Only <see cref="Answer.Yes"/> is a finding.</summary>
    public Answer Answer { get; internal init; }

    /// <summary>Of the question's own test; null if that could not run.</summary>
    public double? P { get; internal init; }

    /// <summary>After Holm's correction over the questions that can be answered; null for the others.</summary>
    public double? CorrectedP { get; internal init; }

    /// <summary>Why the data cannot tell; null if they can.</summary>
    public string? Doubt { get; internal init; }
}
