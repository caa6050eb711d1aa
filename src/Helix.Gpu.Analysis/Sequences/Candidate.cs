namespace Helix.Gpu.Analysis;

/// <summary>An order that was learned on some of the time, and tested on the rest.</summary>
/// <param name="Z">Of the <see cref="MirrorTest"/>.</param>
/// <param name="Neurons">Its pool.</param>
/// <param name="Template">On the rows of that pool.</param>
internal sealed record Candidate(double Z, int[] Neurons, Peak[] Template)
{
    /// <summary>What it became on all of the time; null until it has passed.</summary>
    public Pattern? Relearned { get; set; }
}

/// <summary>A sequence in bins.</summary>
/// <param name="Z">Of the candidate that it came from.</param>
/// <param name="Members">Each row is a neuron, from 0.</param>
/// <param name="Events">In rising order.</param>
internal sealed record Pattern(double Z, Peak[] Members, int[] Events);
