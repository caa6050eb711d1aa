namespace Helix.Gpu.Kernels.Spikes;

/// <summary>
/// A phase that counts from time 0, so that it serves every window of one length. Its rate, in turns a second, is kept
/// in two parts, which leaves the phase as accurate late in a recording as early.
/// </summary>
internal readonly record struct PhaseClock(double Rate, double RateRest)
{
    /// <summary>Up to this many turns from time 0, the phase is right to the last bits of a double.</summary>
    public const double MostTurns = 1L << 40;

    public static PhaseClock Of(int harmonic, double period)
    {
        double rate = harmonic / period;
        return new(rate, Math.FusedMultiplyAdd(-rate, period, harmonic) / period);
    }

    /// <summary>Within about ±½.</summary>
    public double TurnsAt(double time) => Math.FusedMultiplyAdd(time, Rate, -Math.Round(time * Rate)) + time * RateRest;
}
