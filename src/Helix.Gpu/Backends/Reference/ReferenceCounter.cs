using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Surrogates;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Backends.Reference;

/// <summary>Surrogates by their definition, in float64. It shares only the random numbers with the kernels.</summary>
internal sealed unsafe class ReferenceCounter(int neurons, int[] helices) : ISurrogateCounter
{
    private readonly Complex[] sums = new Complex[neurons];

    public void Count(TrialNull trial, int first, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima)
    {
        for (int surrogate = 0; surrogate < maxima.Length; surrogate++)
        {
            Draw(trial, SurrogateRandom.Key(trial.Key, first + surrogate));
            maxima[surrogate] = Tally(thresholds, counts);
        }
    }

    public void Count(Donors donors, int first, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima)
    {
        for (int surrogate = 0; surrogate < maxima.Length; surrogate++)
        {
            long key = SurrogateRandom.Key(donors.Key, first + surrogate);
            for (int neuron = 0; neuron < neurons; neuron++)
            {
                sums[neuron] = donors.Row(SurrogateRandom.Below(key, neuron, donors.Count))[neuron].ToComplex();
            }

            maxima[surrogate] = Tally(thresholds, counts);
        }
    }

    public void Dispose()
    {
    }

    /// <summary>Counts the drawn sums against each row of thresholds, and returns their largest |μ*|².</summary>
    [MethodImpl(Hot)]
    private float Tally(ReadOnlySpan<float> thresholds, Span<int> counts)
    {
        float largest = 0;
        for (int column = 0; column < helices.Length; column++)
        {
            var total = Complex.Zero;
            for (int y = 1; y <= neurons; y++)
            {
                total += sums[y - 1] == 0 ? 0 : sums[y - 1] * ReferenceSum.Phasor((double)((long)helices[column] * y % neurons) / neurons);
            }

            float square = (float)Math.Pow(total.Magnitude / neurons, 2);
            largest = Math.Max(largest, square);
            for (int at = column; at < thresholds.Length; at += helices.Length)
            {
                counts[at] += square >= thresholds[at] ? 1 : 0;
            }
        }

        return largest;
    }

    private void Draw(TrialNull trial, long key)
    {
        const double Bits32 = 1L << 32;
        Array.Clear(sums);
        for (int index = 0; index < (trial.Null is NullModel.Shift or NullModel.Relabel ? neurons : trial.Spikes); index++)
        {
            double uniform = (uint)SurrogateRandom.Bits(key, index) / Bits32;
            switch (trial.Null)
            {
                case NullModel.Shift:
                    sums[index] = trial.Sums[index].ToComplex() * ReferenceSum.Phasor(uniform);
                    break;
                case NullModel.Relabel:
                    sums[index] = trial.Sums[SurrogateRandom.Permute(key, index, neurons, SurrogateRandom.Side(neurons))].ToComplex();
                    break;
                case NullModel.Uniform:
                    sums[SurrogateRandom.Below(key, index, neurons)] += ReferenceSum.Phasor(trial.HasPhases ? uniform : 0);
                    break;
                default:
                    var bin = trial.Bins[index];
                    sums[bin.Position - 1] += ReferenceSum.Phasor((bin.Start / Bits32 + uniform * bin.Width) / Bits32);
                    break;
            }
        }
    }
}
