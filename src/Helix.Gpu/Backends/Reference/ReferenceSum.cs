using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Backends.Reference;

/// <summary>
/// The formula as a float64 double loop over spikes and helices. It shares no code with the kernels that it judges,
/// not even the rule for a window's edges.
/// </summary>
internal sealed class ReferenceSum(int neurons, int harmonic, int[] helices, double start, double stop)
{
    private readonly CompensatedSum[] sums = new CompensatedSum[helices.Length];

    public long Spikes { get; private set; }

    /// <summary>μ for one of the helices, over the spikes added so far.</summary>
    public Complex this[int column] => sums[column].Value / neurons;

    public static bool IsInside(double time, double start, double stop) => time >= start - 1e-9 && time < stop - 1e-9;

    /// <summary>h·(t − a)/T less its whole turns, which a fused product removes without rounding.</summary>
    public static double Turns(double time, double start, double stop, int harmonic)
    {
        double phase = (time - start) / (stop - start);
        return Math.FusedMultiplyAdd(harmonic, phase, -Math.Round(harmonic * phase));
    }

    public static Complex Phasor(double turns)
    {
        var (sin, cos) = Math.SinCos(Math.Tau * turns);
        return new(cos, sin);
    }

    /// <summary>Returns false if a spike inside the window has no position in 1..N.</summary>
    [MethodImpl(Hot)]
    public bool Add(ReadOnlySpan<double> times, ReadOnlySpan<int> positions)
    {
        for (int j = 0; j < times.Length; j++)
        {
            if (!IsInside(times[j], start, stop))
            {
                continue;
            }

            if (positions[j] < 1 || positions[j] > neurons)
            {
                return false;
            }

            Spikes++;
            double turns = Turns(times[j], start, stop, harmonic);
            for (int column = 0; column < helices.Length; column++)
            {
                sums[column].Add(Phasor(turns + (double)((long)helices[column] * positions[j] % neurons) / neurons));
            }
        }

        return true;
    }

    /// <summary>Knuth's two-sum. A plain sum of a million ordered phasors is itself wrong by more than 1e-12.</summary>
    private struct CompensatedSum
    {
        private Complex sum;
        private Complex lost;

        public readonly Complex Value => sum + lost;

        public void Add(Complex term)
        {
            Complex total = sum + term, kept = total - sum;
            lost += sum - (total - kept) + (term - kept);
            sum = total;
        }
    }
}
