using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>The memory for running a <see cref="RowTransform{T}"/>, whose parts it shares among a team.</summary>
internal sealed unsafe class RowRunner<T> : IDisposable
    where T : unmanaged
{
    private readonly RowTransform<T> plan;
    private readonly ThreadTeam team;
    private readonly int neurons;
    private readonly int[]? picked;
    private readonly NativeBuffer? wholeRows;
    private readonly long stride;
    private readonly long scratchBytes;
    private readonly NativeBuffer sums;
    private readonly NativeBuffer shared;
    private readonly NativeBuffer scratch;
    private readonly Action<int, int> runPart;
    private RowBuffers<T> buffers;
    private int phase;

    /// <summary>With <paramref name="picked"/>, the plan makes all N helices and only those are kept.</summary>
    public RowRunner(RowTransform<T> plan, RowFootprint footprint, int neurons, ThreadTeam team, int[]? picked = null)
    {
        this.neurons = neurons;
        this.picked = picked;
        wholeRows = picked is null ? null : NativeBuffer.Of<ComplexValue<T>>((long)plan.RowsAtOnce * neurons);
        this.plan = plan;
        this.team = team;
        stride = RowBuffers<T>.Stride(neurons);
        scratchBytes = footprint.Scratch;
        sums = NativeBuffer.Zeroed(plan.RowsAtOnce * stride * sizeof(ComplexValue<T>));
        shared = new(footprint.Shared);
        scratch = new(team.Size * scratchBytes);
        buffers = new() { Sums = sums.As<ComplexValue<T>>(), Shared = shared.As<byte>() };
        runPart = RunPart;
    }

    public int RowsAtOnce => plan.RowsAtOnce;

    public RowTransform<T> Plan => plan;

    /// <summary>The first member's, for a caller that runs the plan itself.</summary>
    public byte* Scratch => scratch.As<byte>();

    /// <summary>Where to put a row of sums before <see cref="Run"/>.</summary>
    public ComplexValue<T>* Sums(int row) => buffers.Sums + row * stride;

    [MethodImpl(Hot)]
    public void Run(int rows, ComplexValue<T>* results)
    {
        buffers.Rows = rows;
        buffers.Results = wholeRows is null ? results : wholeRows.As<ComplexValue<T>>();
        for (phase = 0; phase < plan.Phases; phase++)
        {
            team.For(plan.Parts(phase), runPart);
        }

        for (int row = 0; picked is not null && row < rows; row++)
        {
            foreach (int helix in picked)
            {
                *results++ = buffers.Results[(long)row * neurons + helix - 1];
            }
        }
    }

    public void Dispose()
    {
        sums.Dispose();
        shared.Dispose();
        scratch.Dispose();
        wholeRows?.Dispose();
    }

    [MethodImpl(Hot)]
    private void RunPart(int part, int member) => plan.Run(phase, part, buffers, scratch.As<byte>() + member * scratchBytes);
}
