using Helix.Gpu.Kernels.Spikes;

namespace Helix.Gpu.Analysis;

/// <summary>A window of a spike source, or the part of it that no earlier one covers.</summary>
/// <param name="Trial">The source's index of the window.</param>
/// <param name="Window">On that trial's clock.</param>
internal readonly record struct SearchedTime(int Trial, Window Window);

/// <summary>A neuron's place in a sequence.</summary>
/// <param name="Position">In 1..N.</param>
/// <param name="Lag">Seconds from an event's time.</param>
/// <param name="Width">Most of its spikes lie within this many seconds of the lag.</param>
internal readonly record struct Member(int Position, double Lag, double Width);

/// <summary>One occurrence of a sequence.</summary>
/// <param name="Trial">The source's index of its window.</param>
/// <param name="Time">Of lag 0, on that trial's clock.</param>
/// <param name="Window">It just holds the members, and stays inside the trial.</param>
internal readonly record struct Occurrence(int Trial, double Time, Window Window);

/// <summary>Neurons that fire in a repeated order.</summary>
/// <param name="P">On held-out time, corrected for every candidate.</param>
/// <param name="Members">By rising lag.</param>
/// <param name="Events">In the order of the searched time.</param>
internal sealed record LearnedSequence(double P, Member[] Members, Occurrence[] Events);

/// <summary>What a search found.</summary>
/// <param name="Sequences">Strongest first.</param>
/// <param name="Candidates">How many were tested.</param>
/// <param name="P">That of the strongest sequence; with none, that of the best candidate that failed.</param>
/// <param name="Seconds">The time that was searched.</param>
/// <param name="Spikes">In that time.</param>
internal sealed record SequenceFindings(LearnedSequence[] Sequences, int Candidates, double P, double Seconds, long Spikes);
