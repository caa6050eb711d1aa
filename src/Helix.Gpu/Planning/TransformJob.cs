using Helix.Gpu.Surrogates;

namespace Helix.Gpu.Planning;

/// <summary>A checked description of what to compute: everything that a result depends on, and nothing else.</summary>
internal sealed record TransformJob
{
    public TransformJob(int neurons, TransformOptions options)
    {
        Neurons = Limits.CheckNeurons(neurons, "The population");
        Chosen = options.Helices?.ToArray();
        Harmonic = options.Harmonic;
        Precision = options.Precision;
        Kernel = options.Kernel;
        if (Harmonic < 0)
        {
            throw new HelixInputException($"The harmonic is {Harmonic}; it must be 0 or more.");
        }

        // Enum.IsDefined would start reflection, which is slow.
        if (Precision is < Precision.Single or > Precision.Double || Kernel is < TransformKernel.Auto or > TransformKernel.Fft)
        {
            throw new HelixInputException($"Precision {Precision} with kernel {Kernel} is not defined; use the named values.");
        }

        if (Chosen is [])
        {
            throw new HelixInputException("No helix is chosen; name at least one, or leave the choice out for all.");
        }

        foreach (int helix in Chosen ?? [])
        {
            if (helix < 1 || helix > neurons)
            {
                throw new HelixInputException($"Helix {helix} does not exist: {neurons} neurons have helices 1 to {neurons}.");
            }
        }
    }

    public int Neurons { get; }

    /// <summary>Null for all helices in order.</summary>
    public int[]? Chosen { get; init; }

    public int Harmonic { get; init; }

    public Precision Precision { get; init; }

    public TransformKernel Kernel { get; init; }

    /// <summary>Null where each window is summed afresh. It follows from all of the job's windows, never from a shard's.</summary>
    public SlidingPlan? Sliding { get; init; }

    /// <summary>Null for the transform alone.</summary>
    public SurrogateJob? Surrogates { get; init; }

    /// <summary>For a job that can be resumed: takes the store for unfinished counts, once that is open. It changes no result.</summary>
    public StrongBox<ITallyStore?>? Tallies { get; init; }

    public int Columns => Chosen?.Length ?? Neurons;

    public int ComplexBytes => Precision == Precision.Single ? 8 : 16;

    public long RowBytes => (long)Columns * ComplexBytes;

    /// <summary>The largest error that a fingerprint may have, relative to max(‖μ‖, √(M/N)).</summary>
    public double Tolerance => Precision == Precision.Single ? 5e-6 : 1e-12;

    public int HelixAt(int column) => Chosen?[column] ?? column + 1;

    public int[] Helices() => Chosen ?? Consecutive.From(1, Neurons);
}
