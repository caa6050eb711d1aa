using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Surrogates;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Backends.Reference;

/// <summary>Surrogates by their definition, in float64. It shares only the random numbers with the kernels.</summary>
internal sealed unsafe class ReferenceCounter(int neurons, int[] helices) : ISurrogateCounter
{
    private readonly Complex[] sums = new Complex[neurons];

    [MethodImpl(Hot)]
    public void Count(TrialNull trial, int first, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima)
    {
        for (int surrogate = 0; surrogate < maxima.Length; surrogate++)
        {
            Draw(trial, SurrogateRandom.Key(trial.Key, first + surrogate));
            maxima[surrogate] = 0;
            for (int column = 0; column < helices.Length; column++)
            {
                var total = Complex.Zero;
                for (int y = 1; y <= neurons; y++)
                {
                    total += sums[y - 1] == 0 ? 0 : sums[y - 1] * ReferenceSum.Phasor((double)((long)helices[column] * y % neurons) / neurons);
                }

                float square = (float)Math.Pow(total.Magnitude / neurons, 2);
                counts[column] += square >= thresholds[column] ? 1 : 0;
                maxima[surrogate] = Math.Max(maxima[surrogate], square);
            }
        }
    }

    public void Dispose()
    {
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
