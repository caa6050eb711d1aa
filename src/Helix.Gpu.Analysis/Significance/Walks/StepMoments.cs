using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>The sums of the second, fourth and sixth powers of a walk's steps.</summary>
internal readonly record struct StepMoments(double Second, double Fourth, double Sixth)
{
    /// <summary>1/n for n equal steps, and 1 where one step is all.</summary>
    public double Unevenness => Fourth / (Second * Second);

    [MethodImpl(Hot)]
    public static StepMoments Of(ReadOnlySpan<double> squaredSteps)
    {
        double second = 0, fourth = 0, sixth = 0;
        foreach (double square in squaredSteps)
        {
            second += square;
            fourth += square * square;
            sixth += square * square * square;
        }

        return new(second, fourth, sixth);
    }
}
