using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>Surrogates on the SIMD kernels. The team shares them out, and each goes through the transform like a trial.</summary>
internal sealed unsafe class CpuCounter(
    TransformJob job, SimdKernels<float> kernels, Func<ThreadTeam, RowRunner<float>> openRunner, int threads) : ISurrogateCounter
{
    private readonly ThreadTeam team = new(threads);
    private readonly ThreadCounter?[] counters = new ThreadCounter[threads];
    private CpuDonorCounter? donorCounter;

    public void Count(TrialNull trial, int first, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima)
    {
        fixed (float* limit = thresholds, largest = maxima)
        {
            nint limits = (nint)limit, results = (nint)largest;
            int count = maxima.Length;
            int step = CounterOf(0).RowsAtOnce;
            team.For((count + step - 1) / step, (part, member) =>
            {
                int done = part * step;
                CounterOf(member).Run(trial, first + done, Math.Min(step, count - done), (float*)limits, (float*)results + done);
            });
        }

        foreach (var counter in counters)
        {
            counter?.MoveCountsTo(counts);
        }
    }

    public void Count(Donors donors, int first, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima) =>
        (donorCounter ??= new(job, kernels, openRunner, team)).Count(donors, first, thresholds, counts, maxima);

    public void Dispose()
    {
        team.Dispose();
        donorCounter?.Dispose();
        Array.ForEach(counters, counter => counter?.Dispose());
    }

    private ThreadCounter CounterOf(int member) => counters[member] ??= new(job, kernels, openRunner);

    /// <summary>One thread's buffers and counts.</summary>
    private sealed class ThreadCounter : IDisposable
    {
        private const int Block = 256;

        private readonly int neurons;
        private readonly int columns;
        private readonly SimdKernels<float> kernels;
        private readonly SurrogateKernels vectors;
        private readonly ThreadTeam alone = new(1);
        private readonly RowRunner<float> runner;
        private readonly LaneShifts? shifts;
        private readonly NativeBuffer rows;
        private readonly NativeBuffer tallies;
        private readonly NativeBuffer draws = NativeBuffer.Of<int>(3 * Block);
        private NeuronSums<float>? accumulator;

        public ThreadCounter(TransformJob job, SimdKernels<float> kernels, Func<ThreadTeam, RowRunner<float>> openRunner)
        {
            this.kernels = kernels;
            neurons = job.Neurons;
            columns = job.Columns;
            vectors = kernels.Surrogates();
            runner = openRunner(alone);
            shifts = job.Chosen is null ? kernels.Shifts(runner.Plan) : null;
            rows = NativeBuffer.Of<ComplexValue<float>>((long)runner.RowsAtOnce * columns);
            tallies = NativeBuffer.Zeroed(4L * columns);
        }

        public int RowsAtOnce => runner.RowsAtOnce;

        [MethodImpl(Hot)]
        public void Run(TrialNull trial, int first, int count, float* thresholds, float* maxima)
        {
            if (trial.Null == NullModel.Shift && shifts is not null)
            {
                var keys = new Span<long>(draws.As<long>(), count);
                for (int row = 0; row < count; row++)
                {
                    keys[row] = SurrogateRandom.Key(trial.Key, first + row);
                }

                shifts.Run(trial.Sums, keys, thresholds, tallies.As<int>(), maxima, runner.Scratch);
                return;
            }

            for (int row = 0; row < count; row++)
            {
                long key = SurrogateRandom.Key(trial.Key, first + row);
                switch (trial.Null)
                {
                    case NullModel.Shift: Shift(trial, key, runner.Sums(row)); break;
                    case NullModel.Relabel: Relabel(trial, key, runner.Sums(row)); break;
                    default: Respike(trial, key, runner.Sums(row)); break;
                }
            }

            runner.Run(count, rows.As<ComplexValue<float>>());
            for (int row = 0; row < count; row++)
            {
                maxima[row] = vectors.Tally(rows.As<ComplexValue<float>>() + (long)row * columns, thresholds, tallies.As<int>(), columns);
            }
        }

        [MethodImpl(Hot)]
        public void MoveCountsTo(Span<int> counts)
        {
            for (int column = 0; column < counts.Length; column++)
            {
                counts[column] += tallies.As<int>()[column];
                tallies.As<int>()[column] = 0;
            }
        }

        public void Dispose()
        {
            runner.Dispose();
            alone.Dispose();
            rows.Dispose();
            tallies.Dispose();
            draws.Dispose();
            accumulator?.Dispose();
        }

        [MethodImpl(Inline)]
        private void Shift(TrialNull trial, long key, ComplexValue<float>* target)
        {
            for (int first = 0; first < neurons; first += Block)
            {
                int count = Math.Min(Block, neurons - first);
                vectors.Bits(key, first, count, draws.As<int>());
                vectors.Turn(trial.Sums + first, draws.As<int>(), count, 1f / neurons, target + first);
            }
        }

        [MethodImpl(Hot)]
        private void Relabel(TrialNull trial, long key, ComplexValue<float>* target)
        {
            float scale = 1f / neurons;
            var sums = trial.Sums;
            int* from = draws.As<int>();
            for (int first = 0; first < neurons; first += Block)
            {
                int count = Math.Min(Block, neurons - first);
                Permutations.Fill(key, first, count, neurons, from, from + Block);
                for (int at = 0; at < count; at++)
                {
                    *target++ = new(sums[from[at]].Re * scale, sums[from[at]].Im * scale);
                }
            }
        }

        [MethodImpl(Hot)]
        private void Respike(TrialNull trial, long key, ComplexValue<float>* target)
        {
            accumulator ??= kernels.Sums(neurons);
            int* turns = draws.As<int>(), positions = turns + Block;
            for (int first = 0; first < trial.Spikes; first += Block)
            {
                int count = Math.Min(Block, trial.Spikes - first);
                vectors.Bits(key, first, count, turns);
                if (trial.Null == NullModel.Jitter)
                {
                    Jitter(trial.Bins + first, count, turns, positions);
                }
                else
                {
                    Spread(key, first, count, positions, positions + Block);
                    new Span<int>(turns, trial.HasPhases ? 0 : count).Clear();
                }

                accumulator.AddBlock((float*)turns, positions, count, default);
            }

            accumulator.BeginDrain();
            accumulator.Drain(0, neurons, 1.0 / neurons, target);
            accumulator.EndDrain(1.0 / neurons, target);
        }

        [MethodImpl(Hot)]
        private static void Jitter(JitterBin* bins, nint count, int* turns, int* positions)
        {
            for (nint spike = 0; spike < count; spike++, bins++)
            {
                positions[spike] = (int)bins->Position;
                turns[spike] = (int)((bins->Start + (uint)turns[spike] * bins->Width) >> 32);
            }
        }

        /// <summary><see cref="SurrogateRandom.Below"/>, with its two hashes done in registers.</summary>
        [MethodImpl(Hot)]
        private void Spread(long key, int first, int count, int* positions, int* finer)
        {
            vectors.Bits(SurrogateRandom.CoarseKey(key), first, count, positions);
            vectors.Bits(SurrogateRandom.FineKey(key), first, count, finer);
            for (int spike = 0, range = neurons; spike < count; spike++)
            {
                positions[spike] = 1 + SurrogateRandom.Scale(positions[spike], finer[spike], range);
            }
        }
    }
}
