namespace Helix.Gpu.Orchestration;

/// <summary>What a run did.</summary>
/// <param name="Trials">Rows computed.</param>
/// <param name="Spikes">Spikes inside their windows.</param>
/// <param name="Device">Where the rows were computed.</param>
/// <param name="Kernel">The kernel that ran.</param>
internal readonly record struct RunSummary(int Trials, long Spikes, string Device, TransformKernel Kernel);
