using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows.Settings;

/// <summary>An option that a caller set.</summary>
internal sealed record GivenOption(OptionName Name, object Value);

/// <summary>The options that a caller set, as opposed to left at their defaults. It never changes.</summary>
internal sealed class GivenOptions
{
    private GivenOptions(GivenOption[] all) => All = all;

    public static GivenOptions None { get; } = new([]);

    public GivenOption[] All { get; }

    /// <summary>Null if it was not set. Take a number out with a pattern: a cast to a nullable cannot be compiled ahead of time.</summary>
    public object? this[OptionName name] => Array.Find(All, option => option.Name == name)?.Value;

    public bool Has(OptionName name) => this[name] is not null;

    /// <summary>A null value takes the option back.</summary>
    public GivenOptions With(OptionName name, object? value)
    {
        var others = Array.FindAll(All, option => option.Name != name);
        return new(value is null ? others : [.. others, new(name, value)]);
    }

    public override bool Equals(object? obj) => obj is GivenOptions other && other.All.Length == All.Length && All.All(other.All.Contains);

    public override int GetHashCode() => All.Length;
}
