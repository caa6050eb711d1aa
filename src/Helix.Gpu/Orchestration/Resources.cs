using Helix.Gpu.Messages;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Orchestration;

/// <summary>The threads and memory that a job may use.</summary>
/// <param name="Threads">Threads that compute.</param>
/// <param name="Budget">The budget for everything that grows with the input.</param>
/// <param name="MayGrow">The user set no budget, so a job that cannot run inside it may take the least it needs.</param>
internal readonly record struct Resources(int Threads, long Budget, bool MayGrow)
{
    // Tables of up to this size fit in what is allowed for the runtime.
    private const long SmallTableBytes = 16 * ByteSize.MiB;

    /// <summary>The part of the budget that this work may take.</summary>
    public double Share { get; init; } = 1;

    /// <summary>The budget that is enough for the whole job, given what one stage needs. Null if this work is all of it.</summary>
    public Func<double, double>? Advice { get; init; }

    public long MemoryBytes => (long)(Share * Budget);

    public static long MachineBytes => Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, Allocation.Current.MemoryBytes ?? long.MaxValue);

    /// <summary>The largest budget that leaves the runtime its own memory.</summary>
    public static long LargestBudget => Math.Max(MachineBytes - 160 * ByteSize.MiB, MachineBytes / 8);

    public static Resources Of(TransformOptions options)
    {
        Check(options);
        long budget = options.MemoryBytes ?? Math.Min(ByteSize.GiB, Math.Min(MachineBytes / 2, LargestBudget));
        return new(options.Threads ?? Allocation.Cores, budget, MayGrow: options.MemoryBytes is null);
    }

    public static void Check(TransformOptions options)
    {
        if (options.Threads is < 1 or > Limits.Threads)
        {
            throw new HelixInputException($"{options.Threads} threads were asked for; use 1 to {Limits.Threads}.");
        }

        if (options.MemoryBytes < 1)
        {
            throw new HelixInputException($"The memory budget is {options.MemoryBytes} bytes; give a size such as 2G.");
        }

        if (options.SimdBits is not (null or 128 or 256 or 512))
        {
            throw new HelixInputException($"There are no {options.SimdBits}-bit kernels; use 128, 256 or 512.");
        }
    }

    /// <summary>For a table that is built before the job is known. A small one is left to the job, whose advice covers all of it.</summary>
    public static void RequireTable(long? budget, double bytes, string what, double enough)
    {
        if (bytes > SmallTableBytes)
        {
            Of(new() { MemoryBytes = budget }).Require(bytes, what, enough);
        }
    }

    /// <summary>Refuses work that cannot be done in less than this much memory, if that is not to be had.</summary>
    /// <param name="bytes">The least.</param>
    /// <param name="what">The subject of the refusal.</param>
    /// <param name="enough">More than the least, where something else grows with the budget.</param>
    public void Require(double bytes, string what, double enough = 0)
    {
        if (bytes > MemoryBytes && !MayGrow)
        {
            enough = Math.Max(bytes, enough);
            throw new MemoryShortage(what, bytes, MemoryBytes).Advising(Advice?.Invoke(enough) ?? enough / Share);
        }

        if (bytes > MemoryBytes && bytes > Math.Min(0.9 * MachineBytes, LargestBudget))
        {
            throw new HelixInputException(
                $"{what} needs {ByteSize.Format(bytes)}, but only {ByteSize.Format(MachineBytes)} is available. "
                + "Use a larger machine, or fewer neurons or trials.");
        }
    }
}
