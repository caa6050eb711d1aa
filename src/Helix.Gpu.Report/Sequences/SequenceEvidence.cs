using Helix.Gpu.Analysis;
using Helix.Gpu.Report.Figures;

namespace Helix.Gpu.Report.Sequences;

/// <summary>A search for sequences, as a report shows it.</summary>
/// <param name="Found">Each passed at the report's level, before the correction for the other questions.</param>
/// <param name="Duration">That the search was given, in seconds.</param>
/// <param name="IsJoined">It ran over several trials, end to end.</param>
/// <param name="Figures">Drawn while the searched spikes were at hand.</param>
internal sealed record SequenceEvidence(SequenceFindings Found, double Duration, bool IsJoined, DrawnFigure[] Figures);
