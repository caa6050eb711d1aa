using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>How many p-values are at or below a level, over all trials. Threads may add at once.</summary>
internal sealed class SignificantCounts(double alpha)
{
    private readonly long[] counts = new long[4];

    public double Alpha => alpha;

    public long Tested => counts[0];

    public long Raw => counts[1];

    public long Fdr => counts[2];

    public long Fwer => counts[3];

    public void Add(PValues values)
    {
        Interlocked.Add(ref counts[0], values.P.Length);
        Interlocked.Add(ref counts[1], Count(values.P));
        Interlocked.Add(ref counts[2], Count(values.Fdr));
        Interlocked.Add(ref counts[3], Count(values.Fwer));
    }

    [MethodImpl(Hot)]
    private int Count(double[] values)
    {
        var level = new Vector<double>(alpha);
        var below = Vector<long>.Zero;
        var whole = MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan());
        foreach (var p in whole)
        {
            below -= Vector.LessThanOrEqual(p, level);
        }

        int count = (int)Vector.Sum(below);
        foreach (double p in values.AsSpan(whole.Length * Vector<double>.Count))
        {
            count += p <= alpha ? 1 : 0;
        }

        return count;
    }
}
