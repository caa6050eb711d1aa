using Helix.Gpu.Kernels.Spikes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Replaces each neuron's spikes with one event for each of its bursts.</summary>
public static class Bursts
{
    /// <summary>In seconds.</summary>
    public const double DefaultSigma = 0.1;

    /// <summary>As a share of the neuron's peak rate in the window.</summary>
    public const double DefaultThreshold = 0.8;

    // The Gaussian is cut off here, below 2e-8 of its peak.
    private const double SigmasOfReach = 6;

    /// <summary>An event at the centre of each stretch in which a neuron's smoothed rate is above a share of its peak.</summary>
    /// <param name="pattern">The trial. Only spikes inside its window count.</param>
    /// <param name="sigma">The Gaussian's standard deviation in seconds.</param>
    /// <param name="threshold">Between 0 and 1.</param>
    /// <exception cref="HelixInputException">A setting is out of range.</exception>
    public static SpikePattern Events(SpikePattern pattern, double sigma = DefaultSigma, double threshold = DefaultThreshold)
    {
        ArgumentNullException.ThrowIfNull(pattern);
        double[] times = pattern.Times.ToArray();
        int[] neurons = pattern.Neurons.ToArray();
        int count = Replace(times, neurons, new(pattern.Start, pattern.Stop), sigma, threshold);
        return new(pattern.NeuronCount, pattern.Start, pattern.Stop, times.AsMemory(0, count), neurons.AsMemory(0, count));
    }

    /// <summary>In place, and returns the number of events. A sum of Gaussians has no more peaks than terms.</summary>
    [MethodImpl(Hot)]
    internal static int Replace(Span<double> times, Span<int> positions, Window window, double sigma, double threshold)
    {
        if (sigma is not (>= 1e-4 and <= 1e3) || threshold is not (>= 1e-3 and < 1))
        {
            throw new HelixInputException($"Bursts need a sigma from 0.0001 to 1000 s and a threshold from 0.001 to below 1, not {sigma} and {threshold}.");
        }

        int inside = 0, events = 0;
        for (int spike = 0; spike < times.Length; spike++)
        {
            (times[inside], positions[inside]) = (times[spike], positions[spike]);
            inside += window.Contains(times[spike]) ? 1 : 0;
        }

        positions[..inside].Sort(times[..inside]);
        List<double> grid = [], rates = [];
        for (int first = 0, end = 0; first < inside; first = end)
        {
            int position = positions[first];
            while (end < inside && positions[end] == position)
            {
                end++;
            }

            times[first..end].Sort();
            double level = threshold * Smooth(times[first..end], window, sigma, grid, rates), rise = grid[0];
            for (int at = 0; at < grid.Count && events < end; at++)
            {
                double Crossing(int before) => grid[before] + (grid[before + 1] - grid[before]) * (level - rates[before]) / (rates[before + 1] - rates[before]);
                rise = at > 0 && rates[at] > level && rates[at - 1] <= level ? Crossing(at - 1) : rise;
                if (rates[at] > level && (at == grid.Count - 1 || rates[at + 1] <= level))
                {
                    (times[events], positions[events]) = ((rise + (at == grid.Count - 1 ? grid[at] : Crossing(at))) / 2, position);
                    events++;
                }
            }
        }

        return events;
    }

    /// <summary>Samples the rate wherever it is not negligible, and returns its peak.</summary>
    [MethodImpl(Hot)]
    private static double Smooth(ReadOnlySpan<double> spikes, Window window, double sigma, List<double> grid, List<double> rates)
    {
        grid.Clear();
        rates.Clear();
        double reach = SigmasOfReach * sigma, peak = 0;
        for (int first = 0, end = 1; first < spikes.Length; first = end++)
        {
            while (end < spikes.Length && spikes[end] - spikes[end - 1] < 2 * reach)
            {
                end++;
            }

            double from = Math.Max(window.Start, spikes[first] - reach), length = Math.Min(window.Stop, spikes[end - 1] + reach) - from;
            int intervals = (int)Math.Ceiling(length / Math.Min(sigma / 25, 0.01)), before = grid.Count;
            double step = length / intervals;
            for (int at = 0; at <= intervals; at++)
            {
                grid.Add(from + at * step);
                rates.Add(0);
            }

            var samples = CollectionsMarshal.AsSpan(rates)[before..];
            foreach (double spike in spikes[first..end])
            {
                int at = (int)Math.Max(0, Math.Ceiling((spike - reach - from) / step));
                int last = (int)Math.Min(intervals, (spike + reach - from) / step);
                double x = (from + at * step - spike) / sigma, dx = step / sigma;

                // Each sample of a Gaussian is the one before times a ratio, and each ratio the one before times a constant.
                double value = Math.Exp(-x * x / 2);
                double ratio = Math.Exp(-x * dx - dx * dx / 2);
                double decay = Math.Exp(-dx * dx);
                for (; at <= last; at++)
                {
                    peak = Math.Max(peak, samples[at] += value);
                    value *= ratio;
                    ratio *= decay;
                }
            }
        }

        return peak;
    }
}
