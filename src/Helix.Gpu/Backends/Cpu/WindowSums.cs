using System.Runtime.InteropServices;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>
/// The neuron sums of many windows at once, added up as a recording is read, so that its spikes need not be kept.
/// The phasors and their exact sums are those of <see cref="TrialSummer{T}"/>, and so are the bits.
/// </summary>
internal abstract unsafe class WindowSums : IDisposable
{
    /// <summary>Infinite where the slots would be too many to number.</summary>
    public static double Bytes(TransformJob job, int windows, bool byNeuron, int threads)
    {
        long slots = SlotsFor(job, windows, byNeuron);
        return slots <= 1 << 28 ? (threads + 1.0) * (slots * job.ComplexBytes + (long)windows * sizeof(long)) : double.PositiveInfinity;
    }

    /// <summary>Adds streaks whose segments are windows, and may overwrite their valid positions. Each thread is its own member.</summary>
    public abstract void Add(int member, SpikeSpan spikes, Streak* streak, Streak* end);

    /// <summary>Call once, after all spikes are added.</summary>
    public abstract void Finish();

    public abstract SummedTrial this[int window] { get; }

    public abstract void Dispose();

    /// <summary>A row of slots for each window, or for each neuron if the spikes come that way, so that they fill in order.</summary>
    protected static long SlotsFor(TransformJob job, int windows, bool byNeuron) =>
        byNeuron ? job.Neurons * RowLength(windows) : windows * RowLength(job.Neurons);

    // An odd number of granules, so that a column's slots do not crowd a cache set.
    protected static long RowLength(int columns) => NeuronSums<float>.Padded(columns) | NeuronSums<float>.Granule;
}

internal sealed unsafe class WindowSums<T>(TransformJob job, SimdKernels<T> kernels, Window[] windows, bool byNeuron, int threads)
    : WindowSums
    where T : unmanaged
{
    private const int SlotsPerPart = 1 << 16;

    private readonly int windowStride = byNeuron ? 1 : (int)RowLength(job.Neurons);
    private readonly int neuronStride = byNeuron ? (int)RowLength(windows.Length) : 1;
    private readonly Member?[] members = new Member[threads];
    private readonly long[] counts = new long[windows.Length];
    private NativeBuffer? sums;

    public override SummedTrial this[int window] =>
        new(sums!.As<ComplexValue<T>>() + (long)window * windowStride, neuronStride, counts[window]);

    private int Slots => (int)SlotsFor(job, windows.Length, byNeuron);

    [MethodImpl(Hot)]
    public override void Add(int member, SpikeSpan spikes, Streak* streak, Streak* end)
    {
        var (accumulator, inside) = members[member] ??= new(kernels.Sums(Slots), new long[windows.Length]);
        for (var counted = streak; counted < end; counted++)
        {
            inside[counted->Segment] += counted->Count;
        }

        if (byNeuron)
        {
            ToFirstSlots(spikes.PositionSpan);
        }

        accumulator.AddStreaks(spikes.Times, spikes.Positions, streak, end, windows, windowStride, job.Harmonic);
    }

    public override void Finish()
    {
        Member[] used = [.. members.OfType<Member>()];
        var total = (members[0] ??= new(kernels.Sums(Slots), [])).Sums;
        var others = Array.FindAll(used, member => member.Sums != total);
        int parts = (Slots + SlotsPerPart - 1) / SlotsPerPart;
        int EndOf(int part) => Math.Min((part + 1) * SlotsPerPart, Slots);
        using var team = new ThreadTeam(threads);
        team.For(parts, (part, _) => Array.ForEach(others, other => total.Absorb(other.Sums, part * SlotsPerPart, EndOf(part))));
        foreach (var other in others)
        {
            total.AbsorbWide(other.Sums);
            other.Sums.Dispose();
        }

        foreach (var member in used)
        {
            for (int window = 0; window < counts.Length; window++)
            {
                counts[window] += member.Inside[window];
            }
        }

        sums = NativeBuffer.Of<ComplexValue<T>>(Slots);
        total.BeginDrain();
        team.For(parts, (part, _) => total.Drain(part * SlotsPerPart, EndOf(part), 1.0 / job.Neurons, sums.As<ComplexValue<T>>()));
        total.EndDrain(1.0 / job.Neurons, sums.As<ComplexValue<T>>());
        total.Dispose();
    }

    public override void Dispose()
    {
        Array.ForEach(members, member => member?.Sums.Dispose());
        sums?.Dispose();
    }

    /// <summary>Replaces each position by that of its neuron's first slot.</summary>
    [MethodImpl(Inline)]
    private void ToFirstSlots(Span<int> positions)
    {
        int stride = neuronStride;
        foreach (ref var vector in MemoryMarshal.Cast<int, Vector<int>>(positions))
        {
            vector = (vector - Vector<int>.One) * stride + Vector<int>.One;
        }

        foreach (ref int position in positions[(positions.Length & -Vector<int>.Count)..])
        {
            position = (position - 1) * stride + 1;
        }
    }

    private sealed record Member(NeuronSums<T> Sums, long[] Inside);
}
