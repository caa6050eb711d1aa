using Helix.Gpu.Messages;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;

namespace Helix.Gpu.Analysis;

/// <summary>The null hypothesis, and how to get its p-values.</summary>
public sealed record SignificanceOptions : AnalysisOptions
{
    /// <summary><see cref="NullModel.Shift"/> unless set.</summary>
    public NullModel Null { get; init; }

    /// <summary>Surrogates for each trial. No p-value can be below 1/(1 + this).</summary>
    public int Surrogates { get; init; } = 1000;

    /// <summary>The width of the bins of <see cref="NullModel.Jitter"/>, in seconds.</summary>
    public double? JitterSeconds { get; init; }

    /// <summary>Take p from the tail of a random walk, with no surrogates. For the shift and uniform nulls.</summary>
    public bool Analytic { get; init; }

    internal SurrogateJob SurrogateJob =>
        new(Null, InRange(Surrogates, 1, 100_000_000, "The number of surrogates"), Seed, JitterSeconds ?? 0);

    /// <summary>
    /// The job with its surrogates, if it needs any. Those of the trials null come after the pass, in <see cref="TrialShuffle"/>.
    /// </summary>
    internal TransformJob Extend(TransformJob job)
    {
        Check(job.Harmonic);
        if (Analytic)
        {
            return job;
        }

        var surrogates = SurrogateJob;
        return Null == NullModel.Trials ? job : job with { Surrogates = surrogates };
    }

    private void Check(int harmonic)
    {
        if (!Enum.IsDefined(Null))
        {
            throw new HelixInputException($"The null {Null} is not defined; use the named values.");
        }

        if (Analytic && Null is NullModel.Relabel or NullModel.Jitter or NullModel.Trials)
        {
            throw new HelixInputException(
                $"{OptionName.Analytic} works with the shift and uniform nulls only. Leave it out, or choose one of those.");
        }

        if (Null is NullModel.Jitter && JitterSeconds is not (>= 1e-6 and < double.PositiveInfinity))
        {
            throw new HelixInputException(
                $"The jitter null needs the width of its bins: give {OptionName.JitterSeconds.Taking("SECONDS")}, at least 1e-6.");
        }

        if (Null is not NullModel.Jitter && JitterSeconds is not null)
        {
            string jitterNull = OptionName.Null.SetTo("jitter", "NullModel.Jitter");
            throw new HelixInputException($"{OptionName.JitterSeconds} belongs to {jitterNull}. Add that, or leave it out.");
        }

        if (harmonic == 0 && (Analytic || Null is NullModel.Shift or NullModel.Jitter or NullModel.Trials))
        {
            string otherNulls = OptionName.Null.SetTo("relabel or uniform", "NullModel.Relabel or NullModel.Uniform");
            throw new HelixInputException(
                $"Harmonic 0 ignores spike times, so moving them tests nothing. Use {otherNulls}, with surrogates.");
        }
    }
}
