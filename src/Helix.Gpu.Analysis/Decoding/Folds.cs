using Helix.Gpu.Messages;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Analysis;

/// <summary>
/// Stratified folds. What the design counts as one observation stays together, in its fold and when labels are permuted.
/// No fold trains on a window that overlaps one which it holds out.
/// </summary>
internal sealed class Folds
{
    private readonly bool[][] isBarred;

    /// <param name="labels">The true ones.</param>
    /// <param name="design">Of those labels.</param>
    /// <param name="count">Of folds. Where whole blocks are held out there are no more than the rarest label has blocks.</param>
    /// <param name="seed">With the permutation, it settles everything.</param>
    /// <param name="permutation">0 keeps the true labels.</param>
    /// <exception cref="HelixInputException">Overlap leaves a fold with nothing of some label to train on.</exception>
    public Folds(Labels labels, LabelDesign design, int count, int seed, int permutation)
    {
        Count = design.UsesRuns ? Math.Min(count, design.LabelOf.CountBy(label => label).Min(runs => runs.Value)) : count;
        Labels = labels.Count;
        LabelOf = new int[labels.Of.Length];
        FoldOf = new int[labels.Of.Length];

        int[] observationLabels = permutation == 0 ? design.LabelOf : design.Permuted(permutation - 1);
        int[] order = [.. Enumerable.Range(0, observationLabels.Length).OrderBy(observation => design.Observations[observation][0])];
        new SeededRandom(seed, permutation).Shuffle(order.AsSpan());
        foreach (var (place, observation) in order.OrderBy(observation => observationLabels[observation]).Index())
        {
            foreach (int row in design.Observations[observation])
            {
                LabelOf[row] = observationLabels[observation];
                FoldOf[row] = place % Count;
            }
        }

        isBarred = [.. Enumerable.Range(0, Count).Select(fold => labels.Timeline.Touching(row => FoldOf[row] == fold))];
        if (permutation == 0)
        {
            CheckTraining(labels);
        }
    }

    public int Count { get; }

    public int Labels { get; }

    public int[] LabelOf { get; }

    /// <summary>The fold in which each row is held out.</summary>
    public int[] FoldOf { get; }

    public bool TrainsOn(int fold, int row) => !isBarred[fold][row];

    /// <summary>With permuted labels these may lack some label.</summary>
    public int[] Training(int fold) => [.. Enumerable.Range(0, FoldOf.Length).Where(row => TrainsOn(fold, row))];

    public int[] HeldOut(int fold) => [.. Enumerable.Range(0, FoldOf.Length).Where(row => FoldOf[row] == fold)];

    private void CheckTraining(Labels labels)
    {
        for (int fold = 0; fold < Count; fold++)
        {
            var trained = Training(fold).Select(row => LabelOf[row]);
            foreach (int missing in Enumerable.Range(0, Labels).Except(trained))
            {
                throw new HelixInputException(
                    $"The windows overlap so much that a fold has none of label '{labels.Names[missing]}' to train on. "
                    + $"Give a shorter {OptionName.Window}, or more {OptionName.Folds}.");
            }
        }
    }
}
