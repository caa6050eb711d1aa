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
    public static double Bytes(TransformJob job, int windows, int threads) =>
        windows * Stride(job) <= 1 << 28 ? (threads + 1.0) * windows * (Stride(job) * job.ComplexBytes + sizeof(long)) : double.PositiveInfinity;

    /// <summary>Adds streaks whose segments are windows, with valid positions. Each thread has its own member number.</summary>
    public abstract void Add(int member, SpikeSpan spikes, Streak* streak, Streak* end);

    /// <summary>Call once, after all spikes are added.</summary>
    public abstract void Finish();

    public abstract SummedTrial this[int window] { get; }

    public abstract void Dispose();

    // An odd number of granules, so that one neuron's slots do not crowd a cache set.
    protected static long Stride(TransformJob job) => NeuronSums<float>.Padded(job.Neurons) | NeuronSums<float>.Granule;
}

internal sealed unsafe class WindowSums<T>(TransformJob job, SimdKernels<T> kernels, Window[] windows, int threads) : WindowSums
    where T : unmanaged
{
    private const int SlotsPerPart = 1 << 16;

    private readonly int stride = (int)Stride(job);
    private readonly Member?[] members = new Member[threads];
    private readonly long[] counts = new long[windows.Length];
    private NativeBuffer? sums;

    public override SummedTrial this[int window] => new(sums!.As<ComplexValue<T>>() + (long)window * stride, counts[window]);

    private int Slots => windows.Length * stride;

    [MethodImpl(Hot)]
    public override void Add(int member, SpikeSpan spikes, Streak* streak, Streak* end)
    {
        var (accumulator, inside) = members[member] ??= new(kernels.Sums(Slots), new long[windows.Length]);
        for (var counted = streak; counted < end; counted++)
        {
            inside[counted->Segment] += counted->Count;
        }

        accumulator.AddStreaks(spikes.Times, spikes.Positions, streak, end, windows, stride, job.Harmonic);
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

    private sealed record Member(NeuronSums<T> Sums, long[] Inside);
}
