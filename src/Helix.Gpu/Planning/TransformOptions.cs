using System.Diagnostics.CodeAnalysis;

namespace Helix.Gpu;

/// <summary>The arithmetic of a transform.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "Single and double are what these precisions are called.")]
public enum Precision
{
    /// <summary>32-bit: within 5e-6 of the float64 direct sum.</summary>
    Single,

    /// <summary>64-bit: within 1e-12 of the float64 direct sum.</summary>
    Double,
}

/// <summary>How the helices are computed.</summary>
public enum TransformKernel
{
    /// <summary>Whichever costs less for this many neurons and helices.</summary>
    Auto,

    /// <summary>Each chosen helix as its own sum. Fastest for a few helices.</summary>
    Direct,

    /// <summary>All helices at once, by an FFT of the neuron sums.</summary>
    Fft,
}

/// <summary>How much of a device's output is compared with the scalar reference.</summary>
public enum VerifyMode
{
    /// <summary><see cref="Sample"/> on a GPU or the emulator, and <see cref="Off"/> on the CPU.</summary>
    Auto,

    /// <summary>A known answer first; then whole-row checks on every trial, and the reference on some of every batch.</summary>
    Sample,

    /// <summary>Every value. This costs spikes × helices.</summary>
    All,

    /// <summary>Nothing.</summary>
    Off,
}

/// <summary>What to compute, and with which resources. Threads and memory never change a result.</summary>
public sealed record TransformOptions
{
    /// <summary>The helices to compute, each in 1..N, in the order of the result's columns. Null means all N.</summary>
    public IReadOnlyList<int>? Helices { get; init; }

    /// <summary>Turns of the phasor in one window. 1 is the paper's transform; 0 sees spike counts alone.</summary>
    public int Harmonic { get; init; } = 1;

    /// <summary>Single precision unless set.</summary>
    public Precision Precision { get; init; }

    /// <summary>Chosen by cost unless set.</summary>
    public TransformKernel Kernel { get; init; }

    /// <summary>
    /// <c>auto</c>, <c>cpu</c>, <c>cuda[:I]</c>, <c>opencl[:I]</c>, <c>emulator</c> or <c>reference</c>.
    /// I is an index, several as in <c>cuda:0,2</c>, or <c>all</c>. Under auto a
    /// plan's first batch decides, and the CPU takes over if a GPU fails; a named device throws instead.
    /// </summary>
    public string Device { get; init; } = "auto";

    /// <summary>By device unless set.</summary>
    public VerifyMode Verify { get; init; }

    /// <summary>Called, from any thread, when the CPU takes over from a GPU.</summary>
    public Action<string>? OnWarning { get; init; }

    /// <summary>Threads that compute. Null means one for each core.</summary>
    public int? Threads { get; init; }

    /// <summary>Bytes of working memory. Null means 1 GiB, or the least the job can run in if that is more.</summary>
    public long? MemoryBytes { get; init; }

    /// <summary>Forces 128, 256 or 512-bit CPU kernels. Null means the widest that the processor runs well.</summary>
    public int? SimdBits { get; init; }

    /// <summary>Among several like GPUs, and unless one is named, which to take: shards on one machine each take the next.</summary>
    internal int GpuTurn { get; init; }
}
