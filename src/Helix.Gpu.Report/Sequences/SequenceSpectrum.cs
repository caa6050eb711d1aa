using System.Numerics;
using Helix.Gpu.Analysis;
using Helix.Gpu.Backends.Reference;
using Helix.Gpu.Sampling;
using MathNet.Numerics.IntegralTransforms;

namespace Helix.Gpu.Report.Sequences;

/// <summary>The mean |μ| of a sequence's members over its events' windows, at harmonic 1. Helix k is at k − 1.</summary>
/// <param name="Given">With the members by rising position.</param>
/// <param name="Learned">With the members by rising lag.</param>
/// <param name="Events">How many were averaged.</param>
internal sealed record SequenceSpectrum(double[] Given, double[] Learned, int Events)
{
    // Events × members, which keeps the sums within 2 MiB unless two events need more.
    private const int MostSums = 1 << 17;
    private const int MostEvents = 200;

    public static SequenceSpectrum Of(LearnedSequence sequence, SpikeWalk walk)
    {
        int[] positions = Array.ConvertAll(sequence.Members, member => member.Position);
        var events = EvenSample.Of(sequence.Events, Math.Clamp(MostSums / positions.Length, 2, MostEvents));
        var placeOf = positions.Index().ToDictionary(member => member.Item, member => member.Index);
        int[] inGivenOrder = [.. positions.Order().Select(position => placeOf[position])];

        var spectrum = new SequenceSpectrum(new double[positions.Length], new double[positions.Length], events.Length);
        foreach (var ofTrial in events.GroupBy(occurrence => occurrence.Trial))
        {
            foreach (var sums in PhaseSums([.. ofTrial], placeOf, walk))
            {
                AddMagnitudes(Array.ConvertAll(inGivenOrder, place => sums[place]), 1.0 / events.Length, spectrum.Given);
                AddMagnitudes(sums, 1.0 / events.Length, spectrum.Learned);
            }
        }

        return spectrum;
    }

    /// <summary>Each event's s, by member. One walk serves all of a trial's events, since the trial may be the whole recording.</summary>
    private static Complex[][] PhaseSums(Occurrence[] events, Dictionary<int, int> placeOf, SpikeWalk walk)
    {
        var windows = Array.ConvertAll(events, occurrence => occurrence.Window);
        var sums = Array.ConvertAll(events, _ => new Complex[placeOf.Count]);
        var all = new SearchedTime(events[0].Trial, new(windows.Min(window => window.Start), windows.Max(window => window.Stop)));
        walk.Visit(all, (time, position) =>
        {
            if (!placeOf.TryGetValue(position, out int place))
            {
                return;
            }

            for (int at = 0; at < windows.Length; at++)
            {
                if (windows[at].Contains(time))
                {
                    double turns = ReferenceSum.Turns(time, windows[at].Start, windows[at].Stop, 1);
                    sums[at][place] += Complex.FromPolarCoordinates(1, Math.Tau * turns);
                }
            }
        });
        return sums;
    }

    /// <summary>Overwrites the sums. Positions count from 1 and the FFT's from 0, which changes only the phase.</summary>
    private static void AddMagnitudes(Complex[] sums, double weight, double[] means)
    {
        Fourier.Inverse(sums, FourierOptions.NoScaling);
        for (int helix = 1; helix <= sums.Length; helix++)
        {
            means[helix - 1] += weight * sums[helix % sums.Length].Magnitude / sums.Length;
        }
    }
}
