using System.Runtime.InteropServices;
using Helix.Gpu.Fingerprints;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu;

/// <summary>
/// The transform for one population size, planned once and executed many times.
/// Calls from several threads take turns; each call uses all of the plan's threads.
/// </summary>
public sealed class HelixPlan : IDisposable
{
    private readonly Lock turn = new();
    private readonly TransformOptions options;
    private readonly TransformJob job;
    private readonly MemorySource source = new();
    private readonly MemorySink sink = new();
    private Orchestrator? orchestrator;
    private bool disposed;

    /// <summary>Checks the options. Tables and threads are made by the first execution, and then kept.</summary>
    /// <param name="neuronCount">N, silent neurons included.</param>
    /// <param name="options">Null for all helices in single precision.</param>
    /// <exception cref="HelixInputException">An option is out of range.</exception>
    public HelixPlan(int neuronCount, TransformOptions? options = null)
    {
        this.options = options ?? new();
        job = new(neuronCount, this.options);
        Resources.Check(this.options);
    }

    /// <summary>N.</summary>
    public int NeuronCount => job.Neurons;

    /// <summary>The number of values in each trial's row.</summary>
    public int HelixCount => job.Columns;

    /// <summary>The fingerprint of one trial.</summary>
    /// <param name="pattern">The trial.</param>
    /// <exception cref="HelixInputException">The spikes do not fit the plan.</exception>
    public Fingerprint Execute(SpikePattern pattern)
    {
        ArgumentNullException.ThrowIfNull(pattern);
        double[] start = [pattern.Start], stop = [pattern.Stop];
        long[] offsets = [0, pattern.Times.Length];
        return Execute(new SpikeBatch(pattern.NeuronCount, start, stop, offsets, pattern.Times, pattern.Neurons))[0];
    }

    /// <summary>The fingerprint of each trial.</summary>
    /// <param name="batch">The trials.</param>
    /// <exception cref="HelixInputException">The spikes do not fit the plan.</exception>
    public Fingerprint[] Execute(SpikeBatch batch)
    {
        ArgumentNullException.ThrowIfNull(batch);
        using var rows = new NativeBuffer(batch.Count * job.RowBytes);
        var fingerprints = new Fingerprint[batch.Count];
        unsafe
        {
            Run(batch, rows.As<byte>());
            for (int trial = 0; trial < batch.Count; trial++)
            {
                var row = new Row(rows.As<byte>() + trial * job.RowBytes, job.Precision);
                fingerprints[trial] = new(job, new(batch.Starts.Span[trial], batch.Stops.Span[trial]), row.ToArray(HelixCount));
            }
        }

        return fingerprints;
    }

    /// <summary>Fills one row for each trial, in single precision. Repeated calls on the CPU allocate nothing.</summary>
    /// <param name="batch">The trials.</param>
    /// <param name="rows">Trials × <see cref="HelixCount"/> values.</param>
    /// <exception cref="HelixInputException">The spikes or the destination do not fit the plan.</exception>
    public void Execute(SpikeBatch batch, Span<ComplexSingle> rows) => Fill(batch, rows, Precision.Single);

    /// <summary>Fills one row for each trial, in double precision. Repeated calls on the CPU allocate nothing.</summary>
    /// <param name="batch">The trials.</param>
    /// <param name="rows">Trials × <see cref="HelixCount"/> values.</param>
    /// <exception cref="HelixInputException">The spikes or the destination do not fit the plan.</exception>
    public void Execute(SpikeBatch batch, Span<Complex> rows) => Fill(batch, rows, Precision.Double);

    /// <summary>Frees the plan's tables and ends its threads.</summary>
    public void Dispose()
    {
        lock (turn)
        {
            disposed = true;
            orchestrator?.Dispose();
            orchestrator = null;
        }
    }

    private unsafe void Fill<T>(SpikeBatch batch, Span<T> rows, Precision precision)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(batch);
        if (precision != job.Precision)
        {
            throw new HelixInputException(
                $"The plan computes in {job.Precision} but the destination holds {precision}; set TransformOptions.Precision to match.");
        }

        long needed = (long)batch.Count * HelixCount;
        if (rows.Length != needed)
        {
            throw new HelixInputException(
                $"The destination holds {rows.Length} values; {batch.Count} trials of {HelixCount} helices need {needed}.");
        }

        fixed (T* first = &MemoryMarshal.GetReference(rows))
        {
            Run(batch, (byte*)first);
        }
    }

    private unsafe void Run(SpikeBatch batch, byte* rows)
    {
        if (batch.NeuronCount != job.Neurons)
        {
            throw new HelixInputException($"The spikes are from {batch.NeuronCount} neurons but the plan is for {job.Neurons}; make a plan for each size.");
        }

        lock (turn)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            sink.Point(rows, job.RowBytes);
            orchestrator ??= new(job, options, batch.Workload);
            source.Run(orchestrator, batch, sink);
        }
    }
}
