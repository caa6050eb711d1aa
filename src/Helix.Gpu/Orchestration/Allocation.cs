using System.Globalization;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Orchestration;

/// <summary>What Slurm gave this process, which a cluster may not enforce. Null is no limit. .NET itself sees affinity and cgroups.</summary>
/// <param name="Cpus">For this task.</param>
/// <param name="MemoryBytes">On this node.</param>
/// <param name="MayUseGpu">False in a job that was given none, or where CUDA_VISIBLE_DEVICES hides all.</param>
internal sealed record Allocation(int? Cpus, long? MemoryBytes, bool MayUseGpu)
{
    public static Allocation Current { get; } = From(Environment.GetEnvironmentVariable);

    public static int Cores => Math.Min(Environment.ProcessorCount, Current.Cpus ?? int.MaxValue);

    public static Allocation From(Func<string, string?> variable)
    {
        // Slurm's 0 means all that the node has.
        int? Count(string name) => int.TryParse(variable(name), NumberStyles.None, CultureInfo.InvariantCulture, out int count) && count > 0 ? count : null;
        int? cpus = Count("SLURM_CPUS_PER_TASK") ?? Count("SLURM_CPUS_ON_NODE");
        long? mebibytes = Count("SLURM_MEM_PER_NODE") ?? (long?)Count("SLURM_MEM_PER_CPU") * (cpus ?? 1) ?? Count("SLURM_MEM_PER_GPU");
        bool mayUseGpu = variable("CUDA_VISIBLE_DEVICES") is { } visible
            ? visible is not ("" or "-1" or "NoDevFiles")
            : variable("SLURM_JOB_ID") is null || (variable("SLURM_JOB_GPUS") ?? variable("SLURM_STEP_GPUS") ?? variable("SLURM_GPUS_ON_NODE")) is not null;
        return new(cpus, mebibytes * ByteSize.MiB, mayUseGpu);
    }
}
