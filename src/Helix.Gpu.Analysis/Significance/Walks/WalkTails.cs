using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>P(distance ≥ r) of one walk after another, each by the cheapest form that is accurate for its steps. For one thread.</summary>
internal sealed class WalkTails
{
    /// <summary>The series' terms and the far tail's histogram.</summary>
    public const int FixedBytes = 48 << 10;

    private const int ManyUnitSteps = (int)(1 / CumulantTail.MostUnevenness);

    // Past this many terms × neurons, tabulating the tail once is cheaper than the series.
    private const int MostSeriesWork = 1 << 18;

    private static readonly RandomWalk?[] UnitWalks = new RandomWalk[ManyUnitSteps];

    private SeriesTail? series;
    private FarTail? far;
    private double[] stepBuffer = [];

    /// <summary>For a walk of so many steps of length 1.</summary>
    public void OfUnitSteps(long count, ReadOnlySpan<double> distances, Span<double> tails)
    {
        if (count < ManyUnitSteps)
        {
            LookUp(UnitWalks[count] ??= RandomWalk.OfUnitSteps(count), distances, tails);
        }
        else
        {
            Join(new CumulantTail(new(count, count, count)), [1.0], count, distances, tails);
        }
    }

    /// <summary>For a walk with one step, perhaps of length 0, for each neuron.</summary>
    public void Of(ReadOnlySpan<double> squaredSteps, ReadOnlySpan<double> distances, Span<double> tails)
    {
        var moments = StepMoments.Of(squaredSteps);
        if (moments.Unevenness <= CumulantTail.MostUnevenness)
        {
            Join(new CumulantTail(moments), squaredSteps, 1, distances, tails);
            return;
        }

        var steps = StepsOf(squaredSteps);
        series ??= new();
        if (AreUnits(steps))
        {
            OfUnitSteps(steps.Length, distances, tails);
        }
        else if (series.TryLoad(steps, moments, MostSeriesWork / squaredSteps.Length))
        {
            Join(series, squaredSteps, 1, distances, tails);
        }
        else
        {
            LookUp(RandomWalk.Of(steps), distances, tails);
        }
    }

    /// <summary>So they are where no neuron fires twice. The margin is the rounding of one phasor.</summary>
    private static bool AreUnits(ReadOnlySpan<double> steps)
    {
        foreach (double step in steps)
        {
            if (Math.Abs(step - 1) > 5e-7)
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Hot)]
    private static void LookUp(RandomWalk walk, ReadOnlySpan<double> distances, Span<double> tails)
    {
        for (int at = 0; at < distances.Length; at++)
        {
            tails[at] = walk.Tail(distances[at]);
        }
    }

    [MethodImpl(Hot)]
    private Span<double> StepsOf(ReadOnlySpan<double> squaredSteps)
    {
        if (stepBuffer.Length < squaredSteps.Length)
        {
            stepBuffer = new double[squaredSteps.Length];
        }

        int count = 0;
        foreach (double square in squaredSteps)
        {
            stepBuffer[count] = Math.Sqrt(square);
            count += square > 0 ? 1 : 0;
        }

        return stepBuffer.AsSpan(0, count);
    }

    /// <summary>Most trials have no distance beyond the joint, and never set the far tail up.</summary>
    [MethodImpl(Hot)]
    private void Join(INearTail near, ReadOnlySpan<double> squaredSteps, double repeats, ReadOnlySpan<double> distances, Span<double> tails)
    {
        near.Tails(distances, tails);
        FarTail? loaded = null;
        for (int at = 0; at < distances.Length; at++)
        {
            if (tails[at] < FarTail.Joint)
            {
                if (loaded is null)
                {
                    loaded = far ??= new();
                    loaded.Load(squaredSteps, repeats, near);
                }

                tails[at] = loaded.Tail(distances[at]);
            }
        }
    }
}
