namespace Helix.Gpu.Surrogates;

/// <summary>Keeps the counts of trials that are under way, for a later run of the same job. It is called from several threads.</summary>
internal interface ITallyStore
{
    /// <summary>How long counting may go on unsaved.</summary>
    TimeSpan Interval { get; }

    /// <summary>Fills in what was saved, and returns how many surrogates that covers. After 0 the tally holds nothing of use.</summary>
    /// <param name="trial">The source's index.</param>
    /// <param name="basis">What the counts depend on beside the job. Counts that were saved on another basis are not used.</param>
    /// <param name="tally">Takes the counts and the maxima.</param>
    int Restore(int trial, TallyBasis basis, SurrogateTally tally);

    /// <summary>Saves the counts and maxima of the first surrogates, in place of any earlier ones.</summary>
    void Save(int trial, TallyBasis basis, SurrogateTally tally, int surrogates);
}

/// <summary>The arithmetic that counts a trial's surrogates, and the fingerprint that they are held against.</summary>
internal readonly ref struct TallyBasis(string arithmetic, ReadOnlySpan<byte> fingerprint)
{
    public string Arithmetic { get; } = arithmetic;

    public ReadOnlySpan<byte> Fingerprint { get; } = fingerprint;
}
