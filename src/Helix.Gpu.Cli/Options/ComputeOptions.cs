using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Cli.Options;

/// <summary>What to compute, where, and with how much.</summary>
internal sealed class ComputeOptions
{
    private readonly Option<string> helices = Define.Value("--helices", "LIST", "The helices to compute, such as 2,8,10-20. [default: all]");
    private readonly Option<string> harmonic = Define.Value("--harmonic", "H", "Turns of the phasor in a window; 0 sees spike counts alone. [default: 1]");
    private readonly Option<string> precision = Define.Value("--precision", Choices.Precisions.Placeholder, "[default: single]");
    private readonly Option<string> device = Define.Value("--device", "DEVICE", "auto, cpu, cuda[:I], opencl[:I], emulator or reference. [default: auto]");
    private readonly Option<string> kernel = Define.Value("--kernel", Choices.Kernels.Placeholder, "[default: auto, the cheaper one]");
    private readonly Option<string> verify = Define.Value("--verify", "sample|all|off", "Check results against the reference. [default: sample, except on cpu and reference]");
    private readonly Option<string> threads = Define.Value("--threads", "N", "Threads that compute. [default: one for each core]");
    private readonly Option<string> memory = Define.Value("--memory", "SIZE", "Working memory, such as 512M or 2G. [default: 1G]");
    private readonly Option<string> simd = Define.Value("--simd", "128|256|512", "Force the width of the CPU kernels. [default: the widest]");

    public Symbol[] Symbols => [helices, harmonic, precision, device, kernel, verify, threads, memory, simd];

    /// <summary>The options that mean nothing for a fingerprint file.</summary>
    public Option[] SpikeOnly => [harmonic, precision, kernel];

    public TransformOptions Read(Invocation call, int neurons) => new()
    {
        Helices = call[helices] is { } list
            ? Array.ConvertAll(Values.List(helices.Name, list), k => k >= 1 && k <= neurons ? (int)k : throw Values.Bad(helices.Name, list, $"within 1 to {neurons}, the number of neurons"))
            : null,
        Harmonic = call.Get(harmonic, Values.Integer(0, int.MaxValue)) ?? 1,
        Precision = call.Get(precision, Choices.Precisions.Read) ?? Precision.Single,
        Device = call[device] ?? "auto",
        Kernel = call.Get(kernel, Choices.Kernels.Read) ?? TransformKernel.Auto,
        Verify = call.Get(verify, Choices.VerifyModes.Read) ?? VerifyMode.Auto,
        OnWarning = call.Reporter.Warn,
        Threads = (int?)Within(call, threads, call.Get(threads, Values.Integer(1, Limits.Threads)), Allocation.Current.Cpus ?? Limits.Threads, count => $"{count}"),
        MemoryBytes = Within(call, memory, call.Get(memory, Values.Bytes), Resources.LargestBudget, bytes => ByteSize.Format(bytes)),
        SimdBits = call.Get(simd, Values.Integer(128, 512)),
    };

    private static long? Within(Invocation call, Option option, long? asked, long given, Func<long, string> show)
    {
        if (asked > given)
        {
            call.Reporter.Warn($"{option.Name} is lowered to {show(given)}, which is what this job or machine has to give.");
        }

        return asked > given ? given : asked;
    }
}
