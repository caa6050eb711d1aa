using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Verification;

/// <summary>
/// One number that both a trial's spikes and its whole row determine, with no neuron sums. For the chirp c and a shift a,
/// Σ c(k + a)·μ_k = exp(iπ(1 − N)/4)·c(a)/√N · Σ phasor·conj c(position + a).
/// Every value and every spike has a weight of the same size. Over the shifts, the two sides' mean squared difference
/// is the row's squared error.
/// </summary>
/// <param name="Shift">a.</param>
/// <param name="Sum">The sum over the spikes.</param>
/// <param name="Spikes">Their number.</param>
internal readonly record struct RowProbe(int Shift, Complex Sum, long Spikes)
{
    // Bounds the rounding of one term of either sum, in single precision, relative to its size.
    private const double TermRounding = 4e-6;

    /// <summary>A probe needs the whole row, and is added in single precision.</summary>
    public static bool Judges(TransformJob job) => job.Chosen is null && job.Precision == Precision.Single;

    /// <summary>It changes from trial to trial, so that no fault stays hidden. Null where a probe cannot judge.</summary>
    public static int? ShiftFor(TransformJob job, int trial) => Judges(job) ? (int)((trial + 1L) * 2_654_435_761 % job.Neurons) : null;

    public RowProbe Plus(Complex sum, long spikes) => new(Shift, Sum + sum, Spikes + spikes);

    /// <summary>
    /// The difference between the two sides and a strict lower bound on the row's error, both relative to the scale,
    /// max(‖μ‖, √(M/N)). Neither is finite unless the row is.
    /// </summary>
    public unsafe (double Difference, double Bound, double Scale) Compare(PackKernels kernels, float* row, int neurons)
    {
        var (energy, weighed) = kernels.Weigh(row, neurons, Shift);
        double root = Math.Sqrt(neurons);
        double scale = Math.Max(Math.Sqrt(energy), Math.Sqrt(Math.Max(Spikes, 1.0)) / root);
        var gauss = Complex.Conjugate(RootsOfUnity.Exact(neurons - 1, 8));
        var chirp = RootsOfUnity.Exact((long)Shift * (Shift + neurons), 2L * neurons);
        double gap = (weighed - gauss * chirp * Sum / root).Magnitude;
        double difference = double.IsFinite(energy) ? gap / scale : double.NaN;
        double rounding = TermRounding * (1 + Spikes / (neurons * scale));
        return (difference, Math.Max(difference / root - rounding, 0), scale);
    }
}
