using Helix.Gpu.Fingerprints;
using Helix.Gpu.Kernels.Device;
using Helix.Gpu.Kernels.Numerics;
using ILGPU;
using ILGPU.Runtime;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>What <see cref="DrawnRows"/> draws a round of surrogates from.</summary>
internal sealed record SurrogateDraw(ArrayView<long> Trials, ArrayView<DeviceSingle> Sums, SurrogateLaunch Launch);

/// <summary>The tables and the launches of the device FFT for one N. All streams share it.</summary>
internal sealed unsafe class GpuFft<T>(int neurons) : IDisposable
    where T : unmanaged, IDeviceComplex<T>
{
    private const int TableStep = 1 << 18;

    private readonly Lock building = new();
    private MemoryBuffer1D<T, Stride1D.Dense>? tables;
    private MixedStage[]? mixedStages;

    /// <summary>N, or the length of Bluestein's convolution.</summary>
    public int Length { get; } = MixedRadixPlan.LengthFor(neurons, Tile);

    /// <summary>Rounded up, so 2 to this power is N only if N is a power of two.</summary>
    public int LogLength => BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)Length));

    /// <summary>Device memory for each row in flight: its sums, work and results.</summary>
    public long RowBytes => ((3L * neurons) + Length) * sizeof(T);

    private static int Tile => 1 << FftKernel.LogTile<T>();

    private bool IsMixed => !BitOperations.IsPow2(Length);

    private bool IsBluestein => Length != neurons;

    private MixedStage[] MixedStages => mixedStages ??= MixedRadixPlan.Stages(neurons, Length, Tile);

    private int StageCount => IsMixed ? MixedStages.Length : Stages(1).Length;

    public static T Value(Complex value)
    {
        T converted = default;
        new Row((byte*)&converted, sizeof(T) == 8 ? Precision.Single : Precision.Double)[0] = value;
        return converted;
    }

    /// <summary>Queues X/N of each row into the results. The rows come from the sums, the results themselves, or a draw.</summary>
    public void Run(GpuStream stream, ArrayView<int> sums, ArrayView<T> results, int rows, int source, SurrogateDraw? draw = null)
    {
        var outer = Enumerable.Range(1, StageCount - 1);
        List<(int Stage, int Steps)> launches = [];
        if (IsBluestein)
        {
            launches.AddRange(outer.Reverse().Select(stage => (stage, FftSteps.Descend)));
        }

        launches.Add((0, IsBluestein ? FftSteps.Descend | FftSteps.Filter | FftSteps.Ascend : FftSteps.Ascend));
        launches.AddRange(outer.Select(stage => (stage, FftSteps.Ascend)));
        launches[0] = launches[0] with { Steps = launches[0].Steps | source };
        launches[^1] = launches[^1] with { Steps = launches[^1].Steps | FftSteps.ToResults };
        var shared = Tables(stream, sums, results);
        var work = stream.Buffer<T>("work", launches.Count > 1 ? (long)rows * Length : 1);
        foreach (var (stage, steps) in launches)
        {
            Launch(stream, new(sums, work, results, shared), rows, stage, steps, (steps & source) != 0 ? draw : null);
        }
    }

    public void Dispose() => GpuDevice.Release(tables);

    /// <summary>For a power of two, from the shortest strides up: as many levels as a tile holds, then the rest in equal shares.</summary>
    private FftStage[] Stages(int rows)
    {
        int logTile = FftKernel.LogTile<T>();
        List<FftStage> stages = [new() { Neurons = neurons, LogLength = LogLength, Rows = rows, Levels = Math.Min(LogLength, logTile) }];
        for (int done = stages[0].Levels; done < LogLength; done += stages[^1].Levels)
        {
            int levelsLeft = LogLength - done;
            int mostLevels = logTile - MixedRadixPlan.LeastLogRun;
            int launchesLeft = (levelsLeft + mostLevels - 1) / mostLevels;
            int levels = levelsLeft / launchesLeft;
            stages.Add(stages[0] with { LogStride = done, Levels = levels, LogRun = logTile - levels });
        }

        return [.. stages];
    }

    private void Launch(GpuStream stream, Buffers buffers, int rows, int index, int steps, SurrogateDraw? draw)
    {
        object[] source = draw is null ? [buffers.Sums] : [draw.Trials, draw.Sums, draw.Launch];
        object[] arguments = [.. source, buffers.Work, buffers.Results, buffers.Tables, Value(1.0 / neurons)];
        if (IsMixed)
        {
            var stage = MixedStages[index] with { Steps = steps };
            stage.Blocks = rows * (Length / (stage.Size * stage.Stride));
            int groups = (stage.Blocks + stage.BlocksPerTile - 1) / stage.BlocksPerTile * stage.TilesPerBlock;
            Delegate kernel = draw is null ? MixedFftKernel.Run<T> : (Delegate)DrawnRows.TransformMixed;
            stream.Device.Launch(stream.Queue, kernel, new(groups, 1), [.. arguments, stage]);
        }
        else
        {
            var stage = Stages(rows)[index] with { Steps = steps };
            int groups = (rows * Length - 1) / Tile + 1;
            Delegate kernel = draw is null ? FftKernel.Run<T> : (Delegate)DrawnRows.Transform;
            stream.Device.Launch(stream.Queue, kernel, new(groups, 1), [.. arguments, stage]);
        }
    }

    private ArrayView<T> Tables(GpuStream stream, ArrayView<int> sums, ArrayView<T> results)
    {
        lock (building)
        {
            if (tables is null)
            {
                var built = stream.Device.Allocate<T>(IsBluestein ? 2L * Length + neurons : Length);
                try
                {
                    Build(stream, built.View.BaseView, sums, results);
                    tables = built;
                }
                finally
                {
                    GpuDevice.Release(tables is null ? built : null);
                }
            }

            return tables.View.BaseView;
        }
    }

    private void Build(GpuStream stream, ArrayView<T> target, ArrayView<int> sums, ArrayView<T> results)
    {
        RootsOfUnity roots = new(Length), halfRoots = new(2L * neurons);
        Complex Twiddle(long at)
        {
            int level = BitOperations.Log2((ulong)at);
            return roots[(at - (1L << level)) << (LogLength - 1 - level)];
        }

        Fill(stream, target.SubView(0, Length), at => IsMixed || at == 0 ? roots[at] : Twiddle(at));
        if (IsBluestein)
        {
            var work = stream.Buffer<T>("work", Length);
            Fill(stream, target.SubView(2L * Length, neurons), at => halfRoots[(at + 1) * (at + 1)]);
            Fill(stream, work, at =>
            {
                long lag = Math.Min(at, Length - at);
                return lag < neurons ? Complex.Conjugate(halfRoots[lag * lag]) / Length : 0;
            });
            for (int stage = StageCount - 1; stage >= 0; stage--)
            {
                Launch(stream, new(sums, work, results, target), 1, stage, FftSteps.Descend, null);
            }

            work.CopyTo(stream.Queue, target.SubView(Length, Length));
            stream.Queue.Synchronize();
        }
    }

    private static void Fill(GpuStream stream, ArrayView<T> target, Func<long, Complex> valueAt)
    {
        var values = new T[Math.Min(TableStep, target.Length)];
        for (long first = 0; first < target.Length; first += values.Length)
        {
            int count = (int)Math.Min(values.Length, target.Length - first);
            for (int at = 0; at < count; at++)
            {
                values[at] = Value(valueAt(first + at));
            }

            fixed (T* source = values)
            {
                target.SubView(first, count).CopyFromCPUUnsafeAsync(stream.Queue, ref *source, count);
                stream.Queue.Synchronize();
            }
        }
    }

    private readonly record struct Buffers(ArrayView<int> Sums, ArrayView<T> Work, ArrayView<T> Results, ArrayView<T> Tables);
}
