using Helix.Gpu.Kernels.Numerics;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>
/// An immutable plan that turns neuron sums into fingerprints: X_k = Σ_y s_y·exp(2πi·k·y/N), with y and k from 1.
/// It runs in phases; the parts of one phase are independent, so the caller may share them among threads.
/// </summary>
internal abstract unsafe class RowTransform<T> : IDisposable
    where T : unmanaged
{
    /// <summary>How many rows one run takes at most.</summary>
    public virtual int RowsAtOnce => 1;

    public virtual int Phases => 1;

    public virtual int Parts(int phase) => 1;

    public abstract void Run(int phase, int part, in RowBuffers<T> buffers, byte* scratch);

    public abstract void Dispose();
}

/// <summary>The memory of one run of a <see cref="RowTransform{T}"/>.</summary>
internal unsafe struct RowBuffers<T>
    where T : unmanaged
{
    /// <summary>Rows of sums, <see cref="Stride"/> apart. All that lies between and after them is finite.</summary>
    public ComplexValue<T>* Sums;

    /// <summary>Rows of results, packed.</summary>
    public ComplexValue<T>* Results;

    /// <summary>What one phase hands to the next.</summary>
    public byte* Shared;

    public int Rows;

    /// <summary>Leaves room after each row for kernels to read whole registers.</summary>
    public static long Stride(int neurons) => ((long)neurons + 31) / 16 * 16;
}

/// <summary>What a <see cref="RowTransform{T}"/> needs, known before anything is allocated.</summary>
/// <param name="Tables">Bytes for the plan.</param>
/// <param name="Shared">Bytes for each run in progress.</param>
/// <param name="Scratch">Bytes for each thread.</param>
internal readonly record struct RowFootprint(long Tables, long Shared, long Scratch);
