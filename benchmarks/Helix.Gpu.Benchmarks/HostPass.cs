using Helix.Gpu.Backends;
using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Verification;

namespace Helix.Gpu.Benchmarks;

/// <summary>
/// What the host does for a GPU (packing, copying the rows out of staging, verifying) against the whole CPU back end,
/// unverified. Both run on one thread, in turns, and are timed in CPU time. The CPU's rows stand in for the device's.
/// </summary>
internal static unsafe class HostPass
{
    private const int Rounds = 10, RunsPerRound = 4;

    public static void Run()
    {
        Console.WriteLine("  neurons  trials   CPU ms  pack ms  copy ms  verify ms  host / CPU");
        Measure(10_007);
        Measure(1_000_003);
    }

    private static void Measure(int neurons)
    {
        int trials = Math.Max(4, 4_000_000 / neurons), each = 2 * neurons;
        var random = new Random(0);
        double[] times = [.. Enumerable.Range(0, trials * each).Select(_ => random.NextDouble())];
        int[] positions = [.. times.Select(_ => random.Next(1, neurons + 1))];
        double[] starts = new double[trials], stops = [.. starts.Select(_ => 1.0)];
        long[] offsets = [.. Enumerable.Range(0, trials + 1).Select(trial => (long)trial * each)];
        fixed (double* start = starts, stop = stops, time = times)
        fixed (long* offset = offsets)
        fixed (int* position = positions)
        {
            var source = new MemorySource();
            source.Point(trials, start, stop, offset, time, position);
            Compare(new(neurons, new()), source, each);
        }
    }

    private static void Compare(TransformJob job, MemorySource source, int spikesEach)
    {
        // Batches as large as a GPU's: 8 MiB of rows.
        int trials = source.TrialCount, step = (int)Math.Max(1, (8 << 20) / job.RowBytes);
        using NativeBuffer rows = new(trials * job.RowBytes), downloaded = new(trials * job.RowBytes);
        using var staged = NativeBuffer.Of<long>(GpuBackend.StagedSpikes);
        using var batch = new TrialBatch(job, new(step, step * spikesEach));
        using IBackend backend = CpuBackend.Create(job, null);
        using var session = backend.OpenSession(1);
        using var packer = new SpikePacker(job, logLength: 0, threads: 1);
        using var verifier = new Verifier(job, VerifyMode.Sample, "the host pass");
        double[] milliseconds = new double[4];
        void Time(int stage, Action work)
        {
            var before = Environment.CpuUsage.TotalTime;
            work();
            milliseconds[stage] += (Environment.CpuUsage.TotalTime - before).TotalMilliseconds / (Rounds * RunsPerRound);
        }

        // The first round builds tables and compiles, and is not counted.
        for (int round = 0; round <= Rounds; round++)
        {
            for (int run = 0; run < RunsPerRound; run++)
            {
                for (int first = 0; first < trials; first += step)
                {
                    byte* target = downloaded.As<byte>() + first * job.RowBytes;
                    batch.Load(source, source, first, Math.Min(step, trials - first), target, default);
                    Time(0, () => session.Transform(batch));
                }

                for (int first = 0; first < trials; first += step)
                {
                    long at = first * job.RowBytes, bytes = Math.Min(step, trials - first) * job.RowBytes;
                    batch.Load(source, source, first, Math.Min(step, trials - first), rows.As<byte>() + at, default);
                    Time(1, () => packer.Pack(batch, 0, batch.Count, staged.As<int>(), GpuBackend.StagedSpikes, (_, _) => { }, () => { }));
                    Time(2, () => Buffer.MemoryCopy(downloaded.As<byte>() + at, batch.Rows, bytes, bytes));
                    Time(3, () => verifier.Check(batch));
                }
            }

            if (round == 0)
            {
                Array.Clear(milliseconds);
            }
        }

        var (cpu, pack, copy, verify) = (milliseconds[0], milliseconds[1], milliseconds[2], milliseconds[3]);
        double ratio = (pack + copy + verify) / cpu;
        Console.WriteLine($"{job.Neurons,9} {trials,7} {cpu,8:0.0} {pack,8:0.0} {copy,8:0.0} {verify,10:0.0} {ratio,11:0 %}");
    }
}
