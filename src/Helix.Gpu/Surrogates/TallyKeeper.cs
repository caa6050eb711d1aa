using System.Diagnostics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Surrogates;

/// <summary>Saves one batch's counts now and then. A batch that is soon done saves nothing.</summary>
internal sealed class TallyKeeper(ITallyStore store, TrialBatch batch, string device)
{
    // What surrogates are drawn from is summed at the host's own width, whichever device counts them.
    private readonly string arithmetic = $"{device}, drawn at {SimdKernels<float>.Of(null).Bits} bits";
    private long lastSave = Stopwatch.GetTimestamp();
    private int firstUnsaved;

    /// <summary>How many of a trial's surrogates an earlier run counted. Their counts are then in its tally.</summary>
    public int Restore(int trial) => store.Restore(batch.First + trial, BasisOf(trial), batch.Tally(trial));

    /// <summary>Call when the trials before this one are counted in full, and this one so far.</summary>
    public void SaveIfDue(int trial, int surrogates)
    {
        if (Stopwatch.GetElapsedTime(lastSave) < store.Interval)
        {
            return;
        }

        for (; firstUnsaved < trial; firstUnsaved++)
        {
            Save(firstUnsaved, batch.Tally(firstUnsaved).Maxima.Length);
        }

        Save(trial, surrogates);
        lastSave = Stopwatch.GetTimestamp();
    }

    private void Save(int trial, int surrogates) => store.Save(batch.First + trial, BasisOf(trial), batch.Tally(trial), surrogates);

    private TallyBasis BasisOf(int trial) => new(arithmetic, batch.RowBytes(trial));
}
