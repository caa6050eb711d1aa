using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>A few chosen helices, each as a dot product with the neuron sums: O(N) a helix.</summary>
/// <remarks>
/// With y = 16·r + l + 1, X_k = Σ_l ω^(k(l+1)) Σ_r s_y·ω^(16·k·r): one root serves sixteen neurons.
/// Sixteen at every SIMD width, so that all widths add in the same order.
/// </remarks>
internal sealed unsafe class DirectRows<TC, T> : RowTransform<T>
    where TC : unmanaged, IComplexLanes<TC, T>
    where T : unmanaged
{
    private const int Group = 16;

    // Partial sums move to double precision this often.
    private const int GroupsPerFlush = 128;

    private readonly int neurons;
    private readonly int[] helices;
    private readonly NativeBuffer roots;

    [MethodImpl(Hot)]
    public DirectRows(int neurons, int[] helices)
    {
        this.neurons = neurons;
        this.helices = helices;
        roots = NativeBuffer.Of<ComplexValue<T>>(neurons);
        var exact = new RootsOfUnity(neurons);
        for (int j = 0; j < neurons; j++)
        {
            roots.As<ComplexValue<T>>()[j] = ComplexValue<T>.From(exact[j]);
        }
    }

    public override int Parts(int phase) => helices.Length;

    [MethodImpl(Hot)]
    public override void Run(int phase, int part, in RowBuffers<T> buffers, byte* scratch)
    {
        var table = roots.As<ComplexValue<T>>();
        int k = helices[part] % neurons, step = (int)((long)k * Group % neurons), groups = (neurons + Group - 1) / Group;
        T* byCosine = stackalloc T[4 * Group], bySine = byCosine + 2 * Group;
        Span<Complex> columns = stackalloc Complex[Group];
        columns.Clear();
        for (int first = 0; first < groups; first += GroupsPerFlush)
        {
            int count = Math.Min(GroupsPerFlush, groups - first), firstPower = (int)((long)step * first % neurons);
            for (int offset = 0; offset < 2 * Group; offset += sizeof(TC) / sizeof(T))
            {
                T* sums = (T*)(buffers.Sums + (nint)first * Group) + offset;
                TC cosines = default, sines = default;
                for (int r = 0, power = firstPower; r < count; r++, sums += 2 * Group)
                {
                    // Two registers of interleaved values, scaled alike; they are not a real and an imaginary part here.
                    var values = *(TC*)sums;
                    cosines = cosines.Plus(table[power].Re, values);
                    sines = sines.Plus(table[power].Im, values);
                    power += step - neurons;
                    power += neurons & (power >> 31);
                }

                *(TC*)(byCosine + offset) = cosines;
                *(TC*)(bySine + offset) = sines;
            }

            for (int l = 0; l < Group; l++)
            {
                Complex cosine = ((ComplexValue<T>*)byCosine)[l].ToComplex(), sine = ((ComplexValue<T>*)bySine)[l].ToComplex();
                columns[l] += new Complex(cosine.Real - sine.Imaginary, cosine.Imaginary + sine.Real);
            }
        }

        var total = Complex.Zero;
        for (int l = 0, power = 0; l < Group; l++)
        {
            power += power + k < neurons ? k : k - neurons;
            total += columns[l] * table[power].ToComplex();
        }

        buffers.Results[part] = ComplexValue<T>.From(total);
    }

    public override void Dispose() => roots.Dispose();
}
