namespace Helix.Gpu.Workflows;

/// <summary>Each trial's fingerprint.</summary>
public record TransformResult : Result
{
    internal TransformResult(TransformSummary run) => Run = run;

    /// <summary>What was computed.</summary>
    public TransformSummary Run { get; internal init; }

    /// <summary>The part of the job that this is; null for the whole.</summary>
    public (int Index, int Count)? Shard { get; internal init; }

    /// <summary>Rows that an earlier run had computed.</summary>
    public int ResumedTrials { get; internal init; }

    /// <summary>The shards that were merged into this; null if it was computed in one run.</summary>
    public int? Parts { get; internal init; }

    /// <summary>Trials × helices. For double precision, read "mu" from <see cref="Result.Data"/> as System.Numerics.Complex.</summary>
    public ReadOnlyMemory<ComplexSingle> Mu => Data.Read<ComplexSingle>("mu");

    /// <summary>k for each column.</summary>
    public ReadOnlyMemory<int> Helices => Data.Read<int>("helices");

    /// <summary>True if resuming found the output finished, and computed nothing.</summary>
    internal bool WasComplete { get; init; }
}
