namespace Helix.Gpu.Kernels.Device;

/// <summary>The steps that a launch of <see cref="FftKernel"/> or <see cref="MixedFftKernel"/> takes, in this order.</summary>
internal static class FftSteps
{
    /// <summary>Load the rows from <see cref="ExactSums"/>, not the work buffer.</summary>
    public const int FromSums = 1;

    /// <summary>Load the rows from the results buffer, or draw them; not from the work buffer.</summary>
    public const int FromValues = 2;

    public const int Descend = 4;
    public const int Filter = 8;
    public const int Ascend = 16;

    /// <summary>Store to the results, not the work buffer.</summary>
    public const int ToResults = 32;
}

/// <summary>One launch of an FFT: several radix-2 levels, on tiles that fit shared memory.</summary>
internal struct FftStage
{
    public int Steps;
    public int Neurons;
    public int LogLength;
    public int Rows;

    /// <summary>The stage does levels [LogStride, LogStride + Levels) of the transform.</summary>
    public int LogStride;
    public int Levels;

    /// <summary>A tile's values lie in runs of 2^this neighbours, so that loads and stores coalesce.</summary>
    public int LogRun;

    /// <summary>
    /// Where position y belongs in a row of sums. A power of two is transformed in time order, so its input is
    /// bit-reversed; the scatter does that for free. Any other N keeps its order.
    /// </summary>
    public static int SlotOf(int position, int neurons, int logLength)
    {
        if (neurons != 1 << logLength)
        {
            return position - 1;
        }

        // Zero, which the compiler cannot know. It keeps this from turning into intrinsics that Oclgrind lacks.
        int zero = neurons >> 30, odd = 0x5555_5555 + zero, bits = ((position >> 1) & odd) | ((position & odd) << 1);
        bits = ((bits >> 2) & 0x3333_3333) | ((bits & 0x3333_3333) << 2);
        bits = ((bits >> 4) & 0x0F0F_0F0F) | ((bits & 0x0F0F_0F0F) << 4);
        bits = ((bits >> 8) & 0x00FF_00FF) | ((bits & 0x00FF_00FF) << 8);
        bits = ((bits >> 16) & (0xFFFF + zero)) | (bits << 16);
        return ((bits >> 1) >> (31 - logLength)) & (neurons - 1);
    }

    /// <summary>The neuron at a slot, from 0. Reversing bits undoes itself.</summary>
    public static int NeuronAt(int slot, int neurons, int logLength) =>
        neurons != 1 << logLength ? slot : (SlotOf(slot, neurons, logLength) - 1) & (neurons - 1);
}
