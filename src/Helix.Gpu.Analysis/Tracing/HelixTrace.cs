using Helix.Gpu.Backends.Reference;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Planning;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>A spike that belongs to a helix.</summary>
/// <param name="Index">Its place in the pattern's arrays.</param>
/// <param name="Residual">How late it is for the helix, as a share of a turn; negative if early.</param>
public readonly record struct TracedSpike(int Index, double Residual);

/// <summary>Finds the spikes that make a helix.</summary>
public static class HelixTrace
{
    /// <summary>A twentieth of the window to either side.</summary>
    public const double DefaultTolerance = 0.05;

    /// <summary>The spikes that lie within a tolerance of the helix, at the delay that the fingerprint gives it.</summary>
    /// <param name="pattern">The trial.</param>
    /// <param name="fingerprint">That trial's.</param>
    /// <param name="helix">k.</param>
    /// <param name="tolerance">As a share of a turn, up to ½.</param>
    /// <exception cref="HelixInputException">The helix was not computed, or the tolerance is out of range.</exception>
    public static IReadOnlyList<TracedSpike> Find(SpikePattern pattern, Fingerprint fingerprint, int helix, double tolerance = DefaultTolerance)
    {
        ArgumentNullException.ThrowIfNull(pattern);
        ArgumentNullException.ThrowIfNull(fingerprint);
        var found = new List<TracedSpike>();
        var window = new Window(pattern.Start, pattern.Stop);
        Find(pattern.Times.Span, pattern.Neurons.Span, window, fingerprint.Job, helix, fingerprint[helix], tolerance, found);
        return found;
    }

    [MethodImpl(Hot)]
    internal static void Find(
        ReadOnlySpan<double> times,
        ReadOnlySpan<int> positions,
        Window window,
        TransformJob job,
        int helix,
        Complex mu,
        double tolerance,
        List<TracedSpike> found)
    {
        if (tolerance is not (>= 0 and <= 0.5))
        {
            throw new HelixInputException($"The tolerance is {tolerance}, but must be from 0 to 0.5 of the window.");
        }

        // A contribution no larger than rounding has no direction, so no spike belongs to it.
        double direction = mu.Magnitude * job.Neurons > 10 * job.Tolerance * Math.Sqrt(job.Neurons) ? mu.Phase / Math.Tau : double.NaN;
        for (int spike = 0; spike < times.Length; spike++)
        {
            double timeTurns = ReferenceSum.Turns(times[spike], window.Start, window.Stop, job.Harmonic);
            double neuronTurns = (double)((long)helix * positions[spike] % job.Neurons) / job.Neurons;
            double turns = timeTurns + neuronTurns - direction;
            double residual = turns - Math.Round(turns);
            if (Math.Abs(residual) <= tolerance && window.Contains(times[spike]))
            {
                found.Add(new(spike, residual));
            }
        }
    }
}
