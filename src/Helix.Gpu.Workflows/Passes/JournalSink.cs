using Helix.Gpu.IO.Results.Parts;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Surrogates;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>Tells a journal of a pass's trials, both finished and under way, by their rows in the result.</summary>
internal sealed class JournalSink(Journal journal, Func<int, int> rowOf) : IBatchSink, ITallyStore
{
    public TimeSpan Interval => journal.Tallies.Interval;

    public void Write(TrialBatch batch)
    {
        for (int trial = 0; trial < batch.Count; trial++)
        {
            journal.Add(rowOf(batch.First + trial), batch.SpikeCounts[trial]);
        }
    }

    public int Restore(int trial, TallyBasis basis, SurrogateTally tally) => journal.Tallies.Restore(rowOf(trial), basis, tally);

    public void Save(int trial, TallyBasis basis, SurrogateTally tally, int surrogates) =>
        journal.Tallies.Save(rowOf(trial), basis, tally, surrogates);
}
