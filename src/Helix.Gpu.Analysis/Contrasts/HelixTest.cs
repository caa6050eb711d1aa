using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Tests every pair of labels on every helix, against the strongest evidence in each permutation of the labels.</summary>
internal sealed class HelixTest
{
    // Labellings that make the same groups tie, though their sums round differently.
    private const double Slack = 1e-5;
    private const int PartBytes = 256 * 1024;

    private readonly double[] maxima = new double[Resampling.Draws];
    private readonly int columns;
    private readonly Memberships memberships;

    private HelixTest(int columns, Memberships memberships)
    {
        this.columns = columns;
        this.memberships = memberships;
        int labels = memberships.Sizes.Length;
        P = new double[labels * (labels - 1) / 2 * columns];
        Evidence = new double[columns];
    }

    /// <summary>Pairs × helices. It holds the evidence until all draws are done.</summary>
    public double[] P { get; }

    /// <summary>Each column's largest evidence over the pairs.</summary>
    public double[] Evidence { get; }

    /// <summary>Where the evidence is largest.</summary>
    public (int Pair, int Column) Strongest { get; private set; }

    /// <summary>The most that one thread holds.</summary>
    public static double BytesPerThread(int observations, int labels, int columns) =>
        Math.Min(PartBytes, 16.0 * observations * columns) + 8.0 * HelixBlock.Numbers * (observations + 4 * labels) + 8 * Resampling.Draws;

    /// <summary>Every label needs three observations.</summary>
    public static HelixTest Run<TEvidence>(HelixValues values, Memberships memberships, AnalysisOptions options)
        where TEvidence : struct, IEvidence
    {
        var test = new HelixTest(values.Columns, memberships);
        int blockWidth = HelixValues.ColumnsInBlock(TEvidence.IsComplex);
        int mostBlocks = PartBytes / (8 * HelixBlock.Numbers) / values.Count;
        int partWidth = blockWidth * Math.Max(1, Math.Min(mostBlocks, values.Columns / blockWidth / (4 * options.Resources.Threads)));
        options.For((values.Columns + partWidth - 1) / partWidth, part =>
        {
            int first = part * partWidth;
            var blocks = values.Read(first, Math.Min(partWidth, values.Columns - first), TEvidence.IsComplex);
            test.Add<TEvidence>(blocks, first, options.Cancellation);
        });

        test.TurnEvidenceIntoP();
        return test;
    }

    /// <summary>Evidence above this has p ≤ alpha. It is infinite if no p can be so small.</summary>
    public double Threshold(double alpha)
    {
        int mostAbove = (int)Math.Floor(alpha * (1 + maxima.Length) + 1e-9) - 1;
        return mostAbove < 0 ? double.PositiveInfinity : maxima.OrderDescending().ElementAtOrDefault(mostAbove) / (1 - Slack);
    }

    [MethodImpl(Hot)]
    private static double Raise<TEvidence>(double best, ReadOnlySpan<Cloud> clouds, Floor[] floors)
        where TEvidence : struct, IEvidence
    {
        for (int first = 0; first < clouds.Length; first++)
        {
            ref readonly var floor = ref floors[first % HelixBlock.Halves];
            for (int second = first + HelixBlock.Halves; second < clouds.Length; second += HelixBlock.Halves)
            {
                best = TEvidence.Raise(best, clouds[first], clouds[second], floor);
            }
        }

        return best;
    }

    [MethodImpl(Hot)]
    private void Add<TEvidence>(HelixBlock[] blocks, int firstColumn, CancellationToken cancellation)
        where TEvidence : struct, IEvidence
    {
        // Starting from the other parts' maxima only saves work.
        double[] best = new double[maxima.Length];
        ShareMaxima(best);
        var clouds = new Cloud[HelixBlock.Halves * memberships.Sizes.Length];
        foreach (var block in blocks)
        {
            block.FillClouds(memberships, Memberships.Seen, clouds);
            KeepEvidence<TEvidence>(clouds, block.Floors, firstColumn);
            firstColumn += HelixValues.ColumnsInBlock(TEvidence.IsComplex);
            for (int draw = 0; draw < best.Length; draw++)
            {
                cancellation.ThrowIfCancellationRequested();
                block.FillClouds(memberships, draw, clouds);
                best[draw] = Raise<TEvidence>(best[draw], clouds, block.Floors);
            }
        }

        ShareMaxima(best);
    }

    [MethodImpl(Hot)]
    private void ShareMaxima(double[] own)
    {
        lock (maxima)
        {
            for (int draw = 0; draw < own.Length; draw++)
            {
                maxima[draw] = own[draw] = Math.Max(maxima[draw], own[draw]);
            }
        }
    }

    [MethodImpl(Hot)]
    private void KeepEvidence<TEvidence>(ReadOnlySpan<Cloud> clouds, Floor[] floors, int firstColumn)
        where TEvidence : struct, IEvidence
    {
        int width = HelixValues.ColumnsInBlock(TEvidence.IsComplex);
        for (int column = firstColumn; column < Math.Min(columns, firstColumn + width); column++)
        {
            var (half, helix) = Math.DivRem(column - firstColumn, width / HelixBlock.Halves);
            int pair = 0;
            for (int first = half; first < clouds.Length; first += HelixBlock.Halves)
            {
                for (int second = first + HelixBlock.Halves; second < clouds.Length; second += HelixBlock.Halves)
                {
                    double evidence = TEvidence.Of(clouds[first], clouds[second], floors[half], helix);
                    P[pair++ * columns + column] = evidence;
                    Evidence[column] = Math.Max(Evidence[column], evidence);
                }
            }
        }
    }

    [MethodImpl(Hot)]
    private void TurnEvidenceIntoP()
    {
        Strongest = Math.DivRem(Array.IndexOf(P, Evidence.Max()), columns);
        var distribution = new NullDistribution(maxima, Slack);
        foreach (ref double cell in P.AsSpan())
        {
            cell = distribution.P(cell);
        }
    }
}
