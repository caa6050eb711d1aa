using Helix.Gpu.Fingerprints;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Threading;

namespace Helix.Gpu.Analysis;

/// <summary>Holds one harmonic's sums in memory, if there is room. They are read several times, and may lie on disk.</summary>
/// <param name="mostBytes">Larger sums are read where they are.</param>
internal sealed unsafe class RowCache(long mostBytes) : IDisposable
{
    private NativeBuffer? buffer;

    /// <summary>The same values, valid until the next call.</summary>
    public NeuronRows Hold(NeuronRows rows, ThreadTeam team)
    {
        long count = (long)rows.Count * rows.Neurons;
        if (count * sizeof(ComplexSingle) > mostBytes)
        {
            return rows;
        }

        var values = NativeBuffer.Reserve<ComplexSingle>(ref buffer, count);
        Span<ComplexSingle> Row(int trial) => new(values + (long)trial * rows.Neurons, rows.Neurons);
        team.For(rows.Count, (trial, _) => rows.Read(trial, 0, Row(trial)));
        return rows with { Read = (trial, first, target) => Row(trial).Slice(first, target.Length).CopyTo(target) };
    }

    public void Dispose() => buffer?.Dispose();
}
