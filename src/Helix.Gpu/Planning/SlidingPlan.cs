using Helix.Gpu.Kernels.Spikes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Planning;

/// <summary>Sliding windows that overlap so much that the CPU carries each one's neuron sums on to the next.</summary>
/// <param name="Width">Seconds.</param>
/// <param name="Step">Seconds.</param>
internal sealed record SlidingPlan(double Width, double Step)
{
    // Fewer windows do not fill enough batches to keep many threads busy.
    private const int LeastWindows = 256;

    // A spike that enters or leaves running sums costs about this many that are summed afresh.
    private const double SpikeCost = 2;

    // The formula rounds each phase before it multiplies by the harmonic. A shared clock cannot repeat that rounding.
    private const int MostSingleHarmonic = 1 << 16, MostDoubleHarmonic = 8;

    // Lengths whose phases differ by less than this many turns are alike in single precision, even over billions of spikes.
    private const double NegligibleTurns = 1.0 / (1L << 42);

    /// <summary>How many windows hold a spike.</summary>
    public double Overlap => Width / Step;

    /// <summary>Whether sharing pays for all of a job's windows. Only those of one row of the trials' table share spikes.</summary>
    [MethodImpl(Hot)]
    public bool Pays(TransformJob job, double[] starts, double[] stops, long[] rows)
    {
        if (starts.Length < LeastWindows)
        {
            return false;
        }

        double widthsMoved = 0;
        double last = double.NaN;
        for (int window = 0; window < starts.Length; window++)
        {
            double period = PeriodOf(job, new(starts[window], stops[window]));
            bool carriesOn = period == last && rows[window] == rows[window - 1];
            widthsMoved += carriesOn ? 2 / Overlap : 1;
            last = period;
        }

        return SpikeCost * widthsMoved <= starts.Length;
    }

    /// <summary>
    /// The period of the window's clock; NaN if no shared clock is accurate enough. Rounding leaves windows of slightly
    /// different lengths, the more so the later they are, and only those of one period can share sums.
    /// </summary>
    [MethodImpl(Inline)]
    public double PeriodOf(TransformJob job, Window window)
    {
        bool isSingle = job.Precision == Precision.Single;
        double latest = Math.Max(Math.Abs(window.Start), Math.Abs(window.Stop));
        int mostHarmonic = isSingle ? MostSingleHarmonic : MostDoubleHarmonic;
        if (job.Harmonic > mostHarmonic || job.Harmonic * latest > PhaseClock.MostTurns * window.Length)
        {
            return double.NaN;
        }

        double turnsOff = job.Harmonic * Math.Abs(window.Length - Width) / Width;
        return turnsOff <= (isSingle ? NegligibleTurns : 0) ? Width : window.Length;
    }
}
