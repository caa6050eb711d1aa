using Helix.Gpu.Sampling;

namespace Helix.Gpu.Analysis;

/// <summary>Stratified folds. Windows of one trial stay together, in their fold and when labels are shuffled.</summary>
internal sealed class Folds
{
    /// <param name="labels">The true ones.</param>
    /// <param name="count">Of folds.</param>
    /// <param name="seed">With the permutation, it settles everything.</param>
    /// <param name="permutation">0 keeps the true labels.</param>
    public Folds(Labels labels, int count, int seed, int permutation)
    {
        Count = count;
        Labels = labels.Count;
        LabelOf = new int[labels.Of.Length];
        FoldOf = new int[labels.Of.Length];
        var random = new SeededRandom(seed, permutation);
        int[] groupLabels = Array.ConvertAll(labels.Groups, rows => labels.Of[rows[0]]), order = [.. Enumerable.Range(0, groupLabels.Length)];
        random.Shuffle(order.AsSpan());
        if (permutation > 0)
        {
            random.Shuffle(groupLabels.AsSpan());
        }

        foreach (var (place, group) in order.OrderBy(group => groupLabels[group]).Index())
        {
            foreach (int row in labels.Groups[group])
            {
                (LabelOf[row], FoldOf[row]) = (groupLabels[group], place % count);
            }
        }
    }

    public int Count { get; }

    public int Labels { get; }

    public int[] LabelOf { get; }

    /// <summary>The fold in which each row is held out.</summary>
    public int[] FoldOf { get; }
}
