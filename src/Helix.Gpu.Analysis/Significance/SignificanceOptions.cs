using Helix.Gpu.Planning;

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

    /// <summary>The job with its surrogates, if it needs any.</summary>
    internal TransformJob Extend(TransformJob job)
    {
        string? problem = this switch
        {
            _ when !Enum.IsDefined(Null) => $"The null {Null} is not defined; use the named values.",
            { Analytic: true, Null: NullModel.Relabel or NullModel.Jitter } => "--analytic works with the shift and uniform nulls only. Leave it out, or choose one of those.",
            { Null: NullModel.Jitter, JitterSeconds: not (>= 1e-6 and < double.PositiveInfinity) } => "The jitter null needs the width of its bins: give --jitter SECONDS, at least 1e-6.",
            { Null: not NullModel.Jitter, JitterSeconds: not null } => "--jitter belongs to --null jitter. Add that, or leave it out.",
            _ when job.Harmonic == 0 && (Analytic || Null is NullModel.Shift or NullModel.Jitter) =>
                "Harmonic 0 ignores spike times, so moving them tests nothing. Use --null relabel or uniform, with surrogates.",
            _ => null,
        };
        return problem is not null ? throw new HelixInputException(problem)
            : Analytic ? job
            : job with { Surrogates = new(Null, InRange(Surrogates, 1, 100_000_000, "The number of surrogates"), Seed, JitterSeconds ?? 0) };
    }
}
