namespace Helix.Gpu;

/// <summary>What stands between the whole and the fractional part of a number in a text table.</summary>
public enum DecimalMark
{
    /// <summary>As in 1.5.</summary>
    Point,

    /// <summary>As in 1,5.</summary>
    Comma,
}
