using System.Runtime.InteropServices;
using Helix.Gpu.Surrogates;
using ILGPU;
using ILGPU.Runtime;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>Host memory that stays where it is until the queue is synchronised.</summary>
internal readonly record struct HostRange(nint Address, long Bytes)
{
    public long Words => (Bytes + sizeof(long) - 1) / sizeof(long);
}

/// <summary>What one call of <see cref="GpuCounter"/> reads, on the device.</summary>
/// <param name="Trials">Each trial's key. Where spikes are drawn, a zero and then each trial's end in spikes follow.</param>
/// <param name="Source">Sums, donors or bins.</param>
/// <param name="Thresholds">As many for each trial.</param>
internal readonly record struct SurrogateInputs(ArrayView<long> Trials, ArrayView<long> Source, ArrayView<float> Thresholds)
{
    /// <summary>Queues one copy from page-locked memory. Large inputs go from where they are, as staging would double them.</summary>
    public static unsafe SurrogateInputs Upload(GpuStream stream, long[] trials, HostRange source, HostRange thresholds)
    {
        long sourceAt = trials.Length, thresholdsAt = sourceAt + source.Words, words = thresholdsAt + thresholds.Words;
        bool isSmall = words * sizeof(long) <= TrialGroup.MostBytes;
        long* staged = stream.Staging<long>("inputs", isSmall ? words : trials.Length);
        trials.CopyTo(new Span<long>(staged, trials.Length));
        if (isSmall)
        {
            NativeMemory.Copy((void*)source.Address, staged + sourceAt, (nuint)source.Bytes);
            NativeMemory.Copy((void*)thresholds.Address, staged + thresholdsAt, (nuint)thresholds.Bytes);
        }

        // A view may not be empty, so there is a word to spare.
        var all = stream.Upload("inputs", staged, isSmall ? words : trials.Length, words + 1);
        SurrogateInputs inputs = new(all, all.SubView(sourceAt), all.SubView(thresholdsAt).Cast<float>());
        if (!isSmall)
        {
            Copy(stream, source, inputs.Source);
            Copy(stream, thresholds, inputs.Thresholds);
        }

        return inputs;
    }

    private static unsafe void Copy<T>(GpuStream stream, HostRange source, ArrayView<T> target)
        where T : unmanaged
    {
        long count = source.Bytes / sizeof(T);
        if (count > 0)
        {
            target.SubView(0, count).CopyFromCPUUnsafeAsync(stream.Queue, ref *(T*)source.Address, count);
        }
    }
}
