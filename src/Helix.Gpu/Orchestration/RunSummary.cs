namespace Helix.Gpu.Orchestration;

/// <summary>What a run did.</summary>
/// <param name="Trials">Rows computed.</param>
/// <param name="Spikes">Spikes inside their windows.</param>
/// <param name="Device">Where the rows were computed.</param>
/// <param name="Kernel">The kernel that ran.</param>
/// <param name="Verification">How the rows were checked.</param>
internal readonly record struct RunSummary(int Trials, long Spikes, string Device, TransformKernel Kernel, VerificationRecord Verification);

/// <summary>What verification found.</summary>
/// <param name="Mode">Never Auto.</param>
/// <param name="Trials">Trials that were compared with the reference.</param>
/// <param name="WorstError">The largest error that any check measured.</param>
/// <param name="Fallback">Why the CPU took over; null if it did not.</param>
internal readonly record struct VerificationRecord(VerifyMode Mode, int Trials = 0, double WorstError = 0, string? Fallback = null);
