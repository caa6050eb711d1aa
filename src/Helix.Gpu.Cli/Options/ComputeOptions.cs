using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Options;

/// <summary>What to compute, where, with how much, and where it goes.</summary>
internal static class ComputeOptions
{
    public const string ForceDescription = "Replace the output even if Helix did not write it.";

    public static Option<string> OutputOption(string description, string placeholder = "FILE") =>
        new("--output", "-o") { HelpName = placeholder, Description = description, Required = true };

    public static OptionSet<T> Output<T>(this OptionSet<T> options, string description, string placeholder = "FILE")
        where T : OutputSettings => options
        .Value(OutputOption(description, placeholder), (settings, word) => settings with { Output = word.Text })
        .Flag("--force", ForceDescription, settings => settings with { Force = true });

    public static OptionSet<T> Compute<T>(this OptionSet<T> options)
        where T : ComputeSettings => options
        .Value("--helices", "LIST", "The helices to compute, such as 2,8,10-20. [default: all]",
            (settings, word) => settings with { Helices = word.Integers("within 1 to the number of neurons") })
        .Value("--harmonic", "H", $"Turns of the phasor in a window; 0 sees spike counts alone. [default: {options.Defaults.Harmonic}]",
            (settings, word) => settings with { Harmonic = word.Integer() })
        .Choice("--precision", ["single", "double"], "[default: single]",
            (settings, index) => settings with { Precision = (Precision)index })
        .Value("--device", "DEVICE", "auto, cpu, cuda[:I], opencl[:I], emulator or reference. I is an index, several as in 0,2, or all. "
            + $"[default: {options.Defaults.Device}]",
            (settings, word) => settings with { Device = word.Text })
        .Choice("--kernel", ["auto", "direct", "fft"], "[default: auto, the cheaper one]",
            (settings, index) => settings with { Kernel = (TransformKernel)index })
        .Choice("--verify", ["auto", "sample", "all", "off"], "Check results against the reference. [default: sample, except on cpu and reference]",
            (settings, index) => settings with { Verify = (VerifyMode)index })
        .Resources();

    public static OptionSet<T> Resources<T>(this OptionSet<T> options)
        where T : ComputeSettings => options
        .Value("--threads", "N", "Threads that compute. [default: one for each core]",
            (settings, word) => settings with { Threads = word.Integer() })
        .Value("--memory", "SIZE", "Working memory, such as 512M or 2G. [default: 1G]",
            (settings, word) => settings with { MemoryBytes = word.Bytes() })
        .Value("--simd", "128|256|512", "Force the width of the CPU kernels. [default: the widest]",
            (settings, word) => settings with { SimdBits = word.Integer() });

    public static OptionSet<T> Seed<T>(this OptionSet<T> options)
        where T : ComputeSettings => options.Seed((settings, seed) => settings with { Seed = seed });

    public static OptionSet<T> Seed<T>(this OptionSet<T> options, Func<T, int, T> change)
        where T : CallSettings =>
        options.Value("--seed", "N", "The seed of all random numbers. [default: 0]", (settings, word) => change(settings, word.Integer()));

    /// <summary>How a long job is split, and whether it can be carried on.</summary>
    public static OptionSet<T> Batch<T>(this OptionSet<T> options)
        where T : TransformSettings => options
        .Value("--shard", "I/N", "Compute part I of N, from 0, for helix merge to join.",
            (settings, word) => settings with { Shard = Shard(word) })
        .Flag("--resume", "Keep finished trials as the job goes, and carry on from any that were kept.",
            settings => settings with { Resume = true });

    private static (int Index, int Count) Shard(Word word) =>
        word.Text.Split('/') is [var a, var b] && int.TryParse(a, out int index) && int.TryParse(b, out int count)
            ? (index, count)
            : throw word.Bad("I/N with I from 0 to N − 1, such as 0/4");
}
