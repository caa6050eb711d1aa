using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Ranks helices by between-label over within-label variance, in one pass over the fingerprints for all folds.</summary>
internal static class HelixRanking
{
    /// <summary>The columns that best separate the labels over all rows, best first.</summary>
    public static int[] MostSelective(FingerprintSet fingerprints, Labels labels, int count, AnalysisOptions options)
    {
        int[] oneFold = new int[labels.Of.Length];
        var distinct = ConjugateHelices.Drop(fingerprints);
        int[] best = Best(distinct, labels.Of, oneFold, count, options)[^1];
        return distinct == fingerprints ? best : fingerprints.ColumnsOf(Array.ConvertAll(best, column => distinct.Helices[column]));
    }

    /// <summary>For each fold, the best columns on the rows that it trains on, best first.</summary>
    public static int[][] Best(FingerprintSet fingerprints, Folds folds, int top, AnalysisOptions options)
    {
        int[] AlsoBarredFrom(int row) =>
            [.. Enumerable.Range(0, folds.Count).Where(fold => fold != folds.FoldOf[row] && !folds.TrainsOn(fold, row))];
        int[][] alsoBarred = [.. Enumerable.Range(0, fingerprints.Count).Select(AlsoBarredFrom)];
        return Best(fingerprints, new Rows(folds.LabelOf, folds.FoldOf, alsoBarred), top, options)[..^1];
    }

    /// <summary>For each fold, the best columns on the rows outside it, best first. A last entry ranks on all rows.</summary>
    public static int[][] Best(FingerprintSet fingerprints, int[] labelOf, int[] foldOf, int top, AnalysisOptions options) =>
        Best(fingerprints, new Rows(labelOf, foldOf, Array.ConvertAll(foldOf, _ => Array.Empty<int>())), top, options);

    private static int[][] Best(FingerprintSet fingerprints, Rows rows, int top, AnalysisOptions options)
    {
        int labels = rows.LabelOf.Max() + 1, folds = rows.FoldOf.Max() + 1;
        int width = Math.Clamp((1 << 17) / (labels * (folds + 1)), 8, 1024);
        var best = Enumerable.Range(0, folds + 1).Select(_ => new PriorityQueue<int, (double, int)>()).ToArray();
        options.For((fingerprints.Columns + width - 1) / width, block =>
        {
            int first = block * width, columns = Math.Min(width, fingerprints.Columns - first);
            var moments = Moments(fingerprints, first, columns, rows, labels, folds);
            for (int fold = 0; fold <= folds; fold++)
            {
                double[] scores = [.. Enumerable.Range(0, columns).Select(column => Score(moments, column, columns, fold, labels, folds))];
                lock (best)
                {
                    for (int column = 0; column < columns; column++)
                    {
                        // Of equal scores the lower column wins, whichever thread came first.
                        best[fold].Enqueue(first + column, (scores[column], -first - column));
                        if (best[fold].Count > top)
                        {
                            best[fold].Dequeue();
                        }
                    }
                }
            }
        });
        return Array.ConvertAll(best, queue => queue.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element).ToArray());
    }

    /// <summary>
    /// What each fold may not train on, by label and column, with the totals as a last fold.
    /// Values are taken from the first row's, so that variances do not cancel.
    /// </summary>
    [MethodImpl(Hot)]
    private static Moment[] Moments(FingerprintSet fingerprints, int first, int columns, Rows rows, int labels, int folds)
    {
        var moments = new Moment[(folds + 1) * labels * columns];
        ComplexSingle[] origin = new ComplexSingle[columns], row = new ComplexSingle[columns];
        fingerprints.ReadFinite(0, first, origin);
        Span<Moment> Cells(int fold, int trial) => moments.AsSpan((fold * labels + rows.LabelOf[trial]) * columns, columns);
        for (int trial = 0; trial < rows.LabelOf.Length; trial++)
        {
            fingerprints.ReadFinite(trial, first, row);
            Add(Cells(rows.FoldOf[trial], trial), row, origin);
        }

        for (int at = 0, cells = labels * columns; at < folds * cells; at++)
        {
            moments[folds * cells + at % cells] += moments[at];
        }

        for (int trial = 0; trial < rows.LabelOf.Length; trial++)
        {
            if (rows.AlsoBarred[trial].Length > 0)
            {
                fingerprints.ReadFinite(trial, first, row);
            }

            foreach (int fold in rows.AlsoBarred[trial])
            {
                Add(Cells(fold, trial), row, origin);
            }
        }

        return moments;
    }

    [MethodImpl(Hot)]
    private static void Add(Span<Moment> cells, ComplexSingle[] row, ComplexSingle[] origin)
    {
        for (int column = 0; column < cells.Length; column++)
        {
            double re = (double)row[column].Real - origin[column].Real, im = (double)row[column].Imaginary - origin[column].Imaginary;
            cells[column] += new Moment(1, re, im, re * re + im * im);
        }
    }

    [MethodImpl(Hot)]
    private static double Score(Moment[] moments, int column, int columns, int fold, int labels, int folds)
    {
        Moment all = default;
        double within = 0;
        for (int label = 0; label < labels; label++)
        {
            var total = moments[(folds * labels + label) * columns + column];
            var heldOut = fold < folds ? moments[(fold * labels + label) * columns + column] : default;
            var training = total - heldOut;
            all += training;
            within += training.Scatter;
        }

        // The floor keeps noise-free data finite, and ranks a helix that varies only by rounding last.
        return (all.Scatter - within) / (within + 1e-12 * all.Count);
    }

    /// <summary>Each row's label, the fold that holds it out, and the other folds that may not train on it.</summary>
    private sealed record Rows(int[] LabelOf, int[] FoldOf, int[][] AlsoBarred);

    private readonly record struct Moment(double Count, double Re, double Im, double Squares)
    {
        public double Scatter => Count > 0 ? Math.Max(0, Squares - (Re * Re + Im * Im) / Count) : 0;

        public static Moment operator +(Moment a, Moment b) => new(a.Count + b.Count, a.Re + b.Re, a.Im + b.Im, a.Squares + b.Squares);

        public static Moment operator -(Moment a, Moment b) => new(a.Count - b.Count, a.Re - b.Re, a.Im - b.Im, a.Squares - b.Squares);
    }
}
