using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Settings;

namespace Helix.Gpu.Workflows;

/// <summary>What to compute, where, and with how much. Threads and memory never change a result.</summary>
public abstract record ComputeSettings : CallSettings
{
    private static readonly TransformOptions Defaults = new();

    private protected ComputeSettings()
    {
    }

    /// <summary>The helices to compute, each in 1..N, in the order of the result's columns. All N unless set.</summary>
    public IReadOnlyList<int>? Helices
    {
        get => (IReadOnlyList<int>?)Given[OptionName.Helices];
        init => Set(OptionName.Helices, value is null ? null : new NumberRuns<int>(value));
    }

    /// <summary>Turns of the phasor in one window; 1 unless set. 0 sees spike counts alone.</summary>
    public int Harmonic
    {
        get => Given[OptionName.Harmonic] is int given ? given : Defaults.Harmonic;
        init => SetWhole(OptionName.Harmonic, value, 0, int.MaxValue);
    }

    /// <summary>Single precision unless set.</summary>
    public Precision Precision
    {
        get => Given[OptionName.Precision] is Precision given ? given : Defaults.Precision;
        init => SetChoice(OptionName.Precision, value);
    }

    /// <summary>A name that <see cref="Devices.List"/> gives, or auto, which it is unless set.</summary>
    public string Device
    {
        get => (string?)Given[OptionName.Device] ?? Defaults.Device;
        init => Set(OptionName.Device, value);
    }

    /// <summary>The cheaper one unless set.</summary>
    public TransformKernel Kernel
    {
        get => Given[OptionName.Kernel] is TransformKernel given ? given : Defaults.Kernel;
        init => SetChoice(OptionName.Kernel, value);
    }

    /// <summary>How much is checked against the reference; by device unless set.</summary>
    public VerifyMode Verify
    {
        get => Given[OptionName.Verify] is VerifyMode given ? given : Defaults.Verify;
        init => SetChoice(OptionName.Verify, value);
    }

    /// <summary>Threads that compute; one for each core unless set.</summary>
    public int? Threads
    {
        get => Given[OptionName.Threads] is int given ? given : null;
        init => SetWhole(OptionName.Threads, value, 1, Limits.Threads);
    }

    /// <summary>The budget for everything that grows with the input. Unless set 1 GiB, or the least that the job needs if that is more.</summary>
    public long? MemoryBytes
    {
        get => Given[OptionName.MemoryBytes] is long given ? given : null;
        init => Set(OptionName.MemoryBytes, value < 1 ? throw Bad(OptionName.MemoryBytes, value, "at least one byte") : value);
    }

    /// <summary>Forces 128, 256 or 512-bit CPU kernels; the widest that the processor runs well unless set.</summary>
    public int? SimdBits
    {
        get => Given[OptionName.SimdBits] is int given ? given : null;
        init => Set(OptionName.SimdBits, value is null or 128 or 256 or 512 ? value : throw Bad(OptionName.SimdBits, value, "128, 256 or 512"));
    }

    /// <summary>The seed of any random numbers; 0 unless set.</summary>
    public int Seed
    {
        get => Given[OptionName.Seed] is int given ? given : 0;
        init => SetWhole(OptionName.Seed, value, 0, int.MaxValue);
    }

    /// <summary>The engine's options for this many neurons, with no more threads or memory than there are to give.</summary>
    internal virtual TransformOptions ToEngineOptions(Call call, int neurons)
    {
        foreach (int helix in Helices ?? [])
        {
            if (helix < 1 || helix > neurons)
            {
                throw new HelixInputException($"{OptionName.Helices} names {helix}, but must be within 1 to {neurons}, the number of neurons.");
            }
        }

        if (Helices is { Count: var count })
        {
            Resources.RequireTable(MemoryBytes, 16.0 * count, $"A list of {count:N0} helices", enough: 512.0 * count);
        }

        return new()
        {
            Helices = Helices,
            Harmonic = Harmonic,
            Precision = Precision,
            Device = Device,
            Kernel = Kernel,
            Verify = Verify,
            OnWarning = call.Warn,
            Threads = ThreadsAtHand(call),
            MemoryBytes = MemoryAtHand(call),
            SimdBits = SimdBits,
        };
    }

    internal void RefuseForFingerprints(string because) => Refuse(because, OptionName.Harmonic, OptionName.Precision, OptionName.Kernel);

    private static string Lowered(OptionName option, string given) => $"{option} is lowered to {given}, which is what this job or machine has to give.";

    private int? ThreadsAtHand(Call call)
    {
        if (Allocation.Current.Cpus is not { } cpus || !(Threads > cpus))
        {
            return Threads;
        }

        call.Warn(Lowered(OptionName.Threads, $"{cpus}"));
        return cpus;
    }

    private long? MemoryAtHand(Call call)
    {
        long largest = Resources.LargestBudget;
        if (!(MemoryBytes > largest))
        {
            return MemoryBytes;
        }

        call.Warn(Lowered(OptionName.MemoryBytes, ByteSize.Format(largest)));
        return largest;
    }
}
