namespace Helix.Gpu.Analysis;

/// <summary>What to do where labels come in blocks, so that slow drift can pass for a difference between them.</summary>
public enum BlockHandling
{
    /// <summary>Detect blocks, and then permute and hold out whole runs of a label. Otherwise permute only nearby trials.</summary>
    Auto,

    /// <summary>Permute freely. This is for files whose trials were sorted by label afterwards, so that their order means nothing.</summary>
    Ignore,
}
