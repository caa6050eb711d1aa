using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Which observations each label has: in each permutation, and as they were seen.</summary>
internal sealed class Memberships
{
    /// <summary>The draw that permutes nothing.</summary>
    public const int Seen = Resampling.Draws;

    private readonly int[][] byDraw = new int[Resampling.Draws + 1][];
    private readonly int[] starts;

    public Memberships(LabelDesign design, AnalysisOptions options)
    {
        Sizes = new int[design.LabelCount];
        Array.ForEach(design.LabelOf, label => Sizes[label]++);
        Largest = Array.IndexOf(Sizes, Sizes.Max());
        starts = new int[Sizes.Length];
        for (int label = 1; label < Sizes.Length; label++)
        {
            starts[label] = starts[label - 1] + Sizes[label - 1];
        }

        var quiet = options with { OnProgress = null };
        quiet.For(byDraw.Length, draw => byDraw[draw] = SortedByLabel(draw == Seen ? design.LabelOf : design.Permuted(draw)));
    }

    /// <summary>Each label's number of observations, in every draw.</summary>
    public int[] Sizes { get; }

    public int Largest { get; }

    public static double Bytes(int observations) => 4.0 * (Resampling.Draws + 1) * observations;

    [MethodImpl(Inline)]
    public ReadOnlySpan<int> Of(int draw, int label) => byDraw[draw].AsSpan(starts[label], Sizes[label]);

    [MethodImpl(Hot)]
    private int[] SortedByLabel(int[] labelOf)
    {
        int[] next = [.. starts];
        int[] sorted = new int[labelOf.Length];
        for (int observation = 0; observation < labelOf.Length; observation++)
        {
            sorted[next[labelOf[observation]]++] = observation;
        }

        return sorted;
    }
}
