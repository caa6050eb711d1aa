using Helix.Gpu.Distances;
using Helix.Gpu.Fingerprints;

namespace Helix.Gpu.Analysis;

/// <summary>The kernels of s at some harmonics. Those beyond the budget are computed anew at each use, to the same bits.</summary>
internal sealed class HarmonicKernels : IDisposable
{
    private readonly KernelWork work;
    private readonly ScaledSums[] scaled;
    private readonly Triangle?[] kept;
    private Triangle? passing;

    /// <param name="sums">Of each harmonic.</param>
    /// <param name="work">Computes the kernels.</param>
    /// <param name="spareBytes">For kernels beyond one.</param>
    /// <param name="cancellation">Stops the work.</param>
    public HarmonicKernels(NeuronRows[] sums, KernelWork work, long spareBytes, CancellationToken cancellation)
    {
        this.work = work;
        Size = sums[0].Count;
        scaled = [.. sums.Select(rows => new ScaledSums(rows, work.Team, cancellation)).Where(rows => rows.Varies)];
        long spareKernels = Math.Max(0, spareBytes) / Triangle.Bytes(Size);
        kept = new Triangle?[spareKernels + 1 >= Count ? Count : spareKernels];
    }

    /// <summary>Harmonics at which all trials are the same are left out.</summary>
    public int Count => scaled.Length;

    public int Size { get; }

    /// <summary>Valid until the next call.</summary>
    public Triangle Get(int index)
    {
        bool isKept = index < kept.Length;
        if (isKept && kept[index] is { } ready)
        {
            return ready;
        }

        var kernel = isKept ? kept[index] = new(Size) : passing ??= new(Size);
        work.Gram.Fill(scaled[index].Rows, kernel);
        return kernel;
    }

    public void Dispose()
    {
        Array.ForEach(kept, kernel => kernel?.Dispose());
        passing?.Dispose();
    }
}
