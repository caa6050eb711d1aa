using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;

namespace Helix.Gpu.Surrogates;

/// <summary>
/// What the trials null draws from: a value for each trial and neuron. A surrogate takes each neuron's from a random trial.
/// </summary>
internal sealed unsafe class Donors(int count, int neurons, long key) : IDisposable
{
    private readonly NativeBuffer values = NativeBuffer.Of<ComplexValue<float>>((long)count * neurons);

    /// <summary>Of trials.</summary>
    public int Count => count;

    public long Key => key;

    /// <summary>Rows are packed.</summary>
    public ComplexValue<float>* Row(int trial) => values.As<ComplexValue<float>>() + (long)trial * neurons;

    public Span<ComplexSingle> Values(int trial) => new(Row(trial), neurons);

    public void Dispose() => values.Dispose();
}
