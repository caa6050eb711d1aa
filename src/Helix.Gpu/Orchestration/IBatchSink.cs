namespace Helix.Gpu.Orchestration;

/// <summary>Takes finished batches, in any order and from several threads at once.</summary>
internal unsafe interface IBatchSink
{
    /// <summary>Batches must come one at a time, in the source's order.</summary>
    bool IsOrdered => false;

    /// <summary>Working memory for each batch that is being written.</summary>
    long BytesPerWorker => 0;

    /// <summary>Where this trial's row and those after it belong, if the back end can write them in place; else null.</summary>
    byte* RowsAt(int trial) => null;

    void Write(TrialBatch batch);
}

/// <summary>Hands each batch to one sink and then to another.</summary>
internal sealed class BothSinks(IBatchSink first, IBatchSink second) : IBatchSink
{
    public long BytesPerWorker => first.BytesPerWorker + second.BytesPerWorker;

    /// <summary>The first alone if there is no second.</summary>
    public static IBatchSink Of(IBatchSink first, IBatchSink? second) => second is null ? first : new BothSinks(first, second);

    public void Write(TrialBatch batch)
    {
        first.Write(batch);
        second.Write(batch);
    }
}

/// <summary>Rows in the caller's memory.</summary>
internal sealed unsafe class MemorySink : IBatchSink
{
    private byte* rows;
    private long rowBytes;

    public void Point(byte* rows, long rowBytes)
    {
        this.rows = rows;
        this.rowBytes = rowBytes;
    }

    public byte* RowsAt(int trial) => rows + trial * rowBytes;

    public void Write(TrialBatch batch)
    {
    }
}
