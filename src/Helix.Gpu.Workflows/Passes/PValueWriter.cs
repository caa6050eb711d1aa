using System.Collections.Concurrent;
using Helix.Gpu.Analysis;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>Writes the p-values of a batch's consecutive rows together, since a write costs more than a short row does.</summary>
internal sealed class PValueWriter(BatchJob job, int columns)
{
    private const int ValuesAtOnce = 1 << 13;

    private readonly int rowsAtOnce = ValuesAtOnce / columns;

    // A batch belongs to one worker, which brings its trials in order.
    private readonly ConcurrentDictionary<TrialBatch, Gathered> byBatch = [];

    /// <summary>A batch's rows are all in the result when its last trial has been added.</summary>
    public void Add(TrialBatch batch, int trial, PValues values)
    {
        int row = job.RowOf(batch.First + trial);
        if (rowsAtOnce <= 1)
        {
            job.Writer.Write(row, values, columns);
            return;
        }

        var gathered = byBatch.GetOrAdd(batch, static (_, capacity) => new(capacity), rowsAtOnce * columns);
        values.CopyTo(gathered.Values, gathered.Rows * columns);
        gathered.Rows++;
        bool continues = trial + 1 < batch.Count && job.RowOf(batch.First + trial + 1) == row + 1;
        if (gathered.Rows == rowsAtOnce || !continues)
        {
            job.Writer.Write(row + 1 - gathered.Rows, gathered.Values, gathered.Rows * columns);
            gathered.Rows = 0;
        }
    }

    private sealed class Gathered(int capacity)
    {
        public PValues Values { get; } = new(capacity);

        public int Rows { get; set; }
    }
}
