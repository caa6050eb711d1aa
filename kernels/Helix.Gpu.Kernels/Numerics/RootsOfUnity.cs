using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Numerics;

/// <summary>exp(2πi·j/n) for any integer j ≥ 0, reduced in integers, from two tables of about √n entries.</summary>
internal sealed class RootsOfUnity
{
    private readonly long order;
    private readonly int shift;
    private readonly Complex[] coarse;
    private readonly Complex[] fine;

    public RootsOfUnity(long order)
    {
        this.order = order;
        shift = (BitOperations.Log2((ulong)order) + 1) / 2;
        fine = new Complex[1 << shift];
        coarse = new Complex[(order >> shift) + 1];
        for (int j = 0; j < fine.Length; j++)
        {
            fine[j] = Exact(j, order);
        }

        for (long j = 0; j < coarse.Length; j++)
        {
            coarse[j] = Exact(j << shift, order);
        }
    }

    public Complex this[long power]
    {
        [MethodImpl(Inline)]
        get
        {
            long reduced = power % order;
            return coarse[reduced >> shift] * fine[reduced & (fine.Length - 1)];
        }
    }

    public static Complex Exact(long power, long order)
    {
        var (sin, cos) = double.SinCosPi(2.0 * (power % order) / order);
        return new Complex(cos, sin);
    }
}
