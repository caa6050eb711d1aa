using System.Runtime.InteropServices;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Threading;
using Helix.Gpu.Verification;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>
/// Prepares spikes for a device. Times become fixed-point turns here, so the device needs no float64 for them.
/// The same pass adds up each trial's <see cref="RowProbe"/>. Threads share it part by part, which changes no bit.
/// </summary>
/// <param name="job">Gives N, the harmonic and the precision.</param>
/// <param name="logLength">The FFT's, for slots as FftStage.SlotOf gives them; null keeps the positions.</param>
/// <param name="threads">That share the parts.</param>
/// <param name="simdBits">Null takes the widest.</param>
internal sealed unsafe class SpikePacker(TransformJob job, int? logLength, int threads, int? simdBits = null) : IDisposable
{
    private const int SpikesPerPart = 1 << 15;

    private readonly PackKernels kernels = SimdKernels<float>.Of(simdBits).Packing();
    private readonly ThreadTeam team = new(threads);
    private readonly List<Part> parts = [];
    private readonly int words = job.Precision == Precision.Single ? 2 : 3;

    // Spikes in the buffer, and those with the room that waiting parts may need.
    private int packed;
    private int reserved;

    /// <summary>Packs the spikes inside the trials' windows, and sets the batch's spike counts and probes.</summary>
    /// <param name="batch">Holds the trials.</param>
    /// <param name="first">The trial that is row 0.</param>
    /// <param name="rows">How many trials.</param>
    /// <param name="staged">The buffer,</param>
    /// <param name="capacity">and the spikes that it holds.</param>
    /// <param name="added">Told, in order, the number and the row of the spikes that have joined the buffer.</param>
    /// <param name="empty">Must take the full buffer's spikes, which are then overwritten. The last ones are left to the caller.</param>
    [MethodImpl(Hot)]
    public void Pack(TrialBatch batch, int first, int rows, int* staged, int capacity, Action<int, int> added, Action empty)
    {
        parts.Clear();
        (packed, reserved) = (0, 0);
        for (int row = 0; row < rows; row++)
        {
            int trial = first + row;
            var layout = LayoutOf(batch, trial, row);
            batch.SpikeCounts[trial] = 0;
            batch.Probes[trial] = layout.ProbeShift is { } shift ? new RowProbe(shift, 0, 0) : null;
            for (int piece = 0; piece < batch.Pieces; piece++)
            {
                var spikes = batch.Spikes(trial, piece);
                for (int done = 0; done < spikes.Count;)
                {
                    if (reserved == capacity)
                    {
                        PackParts(batch, first, staged, added);
                    }

                    if (packed == capacity)
                    {
                        empty();
                        (packed, reserved) = (0, 0);
                    }

                    int count = Math.Min(Math.Min(spikes.Count - done, capacity - reserved), SpikesPerPart);
                    parts.Add(new(spikes.Slice(done, count), layout, row, reserved));
                    reserved += count;
                    done += count;
                }

                // The next piece takes this one's place in memory.
                if (batch.Pieces > 1)
                {
                    PackParts(batch, first, staged, added);
                }
            }
        }

        PackParts(batch, first, staged, added);
    }

    public void Dispose() => team.Dispose();

    private PackLayout LayoutOf(TrialBatch batch, int trial, int row)
    {
        bool reversed = logLength is { } log && job.Neurons == 1 << log;
        int offset = logLength is null ? 0 : row * job.Neurons - (reversed ? 0 : 1);
        return new(batch.Windows[trial], job.Neurons, job.Harmonic, words, offset, reversed, RowProbe.ShiftFor(job, batch.First + trial));
    }

    /// <summary>Packs the waiting parts side by side, then closes the gaps that spikes outside their windows left.</summary>
    [MethodImpl(Hot)]
    private void PackParts(TrialBatch batch, int first, int* staged, Action<int, int> added)
    {
        team.For(parts.Count, (index, _) => PackPart(ref CollectionsMarshal.AsSpan(parts)[index], staged));
        foreach (ref var part in CollectionsMarshal.AsSpan(parts))
        {
            int trial = first + part.Row;
            batch.SpikeCounts[trial] += part.Kept >= 0 ? part.Kept : throw batch.BadPosition(trial, part.Spikes);
            batch.Probes[trial] = batch.Probes[trial]?.Plus(part.Probe, part.Kept);
            if (part.At != packed)
            {
                new Span<int>(staged + part.At * words, part.Kept * words).CopyTo(new(staged + packed * words, part.Kept * words));
            }

            packed += part.Kept;
            added(part.Kept, part.Row);
        }

        parts.Clear();
        reserved = packed;
    }

    [MethodImpl(Hot)]
    private void PackPart(ref Part part, int* staged)
    {
        var spikes = part.Spikes;
        int kept = kernels.Pack(spikes.Times, spikes.Positions, spikes.Count, part.Layout, staged + part.At * words, out var probe);
        part = part with { Kept = kept, Probe = probe };
    }

    private readonly record struct Part(SpikeSpan Spikes, PackLayout Layout, int Row, int At, int Kept = 0, Complex Probe = default);
}
