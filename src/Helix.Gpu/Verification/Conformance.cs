using System.Diagnostics;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Verification;

/// <summary>One line of a conformance run.</summary>
/// <param name="Kernel">What ran.</param>
/// <param name="Size">On what.</param>
/// <param name="Precision">In which precision.</param>
internal sealed record ConformanceResult(string Kernel, string Size, Precision Precision)
{
    public double? Error { get; init; }

    /// <summary>The best time on the device under test.</summary>
    public double? Seconds { get; init; }

    public double? CpuSeconds { get; init; }

    /// <summary>Spikes, surrogate values or multiplications in one run.</summary>
    public double Work { get; init; }

    /// <summary>Null if it passed.</summary>
    public string? Failure { get; init; }
}

/// <summary>Takes a device through every kernel at awkward sizes: for accuracy, for the same bits twice, and for speed.</summary>
internal sealed class Conformance(TransformOptions device, bool small, CancellationToken cancellation)
{
    private static readonly (int Neurons, int SpikesEach)[] SmallSizes = [(1, 300), (61, 1), (256, 700), (283, 566), (1100, 100)];
    private static readonly (int Neurons, int SpikesEach)[] LargeSizes = [(7, 100_000), (4096, 4096), (10_007, 50_000), (1 << 17, 100_000), (1_000_003, 500_000)];

    /// <summary>Each case runs when it is called.</summary>
    public IEnumerable<Func<ConformanceResult>> Cases(Precision precision) =>
        from size in small ? SmallSizes : [.. SmallSizes, .. LargeSizes]
        from kernel in device.Device == "reference" ? [TransformKernel.Direct] : new[] { TransformKernel.Fft, TransformKernel.Direct }
        select new Func<ConformanceResult>(() => Transform(size.Neurons, size.SpikesEach, device with
        {
            Precision = precision,
            Kernel = kernel,
            Verify = VerifyMode.Off,
            Helices = kernel == TransformKernel.Fft ? null : [.. RowChecker.Spread(size.Neurons, 9, size.Neurons - 1).Select(column => column + 1)],
        }));

    /// <summary>The best of two runs after a first; all must leave the same bytes.</summary>
    private static unsafe double Time(Action run, NativeBuffer output)
    {
        run();
        var bytes = new Span<byte>(output.As<byte>(), (int)output.Bytes);
        byte[] first = bytes.ToArray();
        double best = double.PositiveInfinity;
        for (int repeat = 0; repeat < 2; repeat++)
        {
            bytes.Fill(0xFF);
            long started = Stopwatch.GetTimestamp();
            run();
            best = bytes.SequenceEqual(first)
                ? Math.Min(best, Stopwatch.GetElapsedTime(started).TotalSeconds)
                : throw new HelixDeviceException("Two runs gave different bits.");
        }

        return best;
    }

    private unsafe ConformanceResult Transform(int neurons, int spikesEach, TransformOptions options)
    {
        int trials = small ? 3 : Math.Max(3, 2_000_000 / (neurons + spikesEach));
        var job = new TransformJob(neurons, options);
        var source = RandomTrials(neurons, trials, spikesEach, out object pinned);
        using var rows = new NativeBuffer(trials * job.RowBytes);
        var sink = new MemorySink();
        sink.Point(rows.As<byte>(), job.RowBytes);
        double Seconds(TransformOptions where)
        {
            using var orchestrator = new Orchestrator(job, where, default);
            return Time(() => orchestrator.Run(source, sink, null, cancellation), rows);
        }

        var result = new ConformanceResult($"{options.Kernel}".ToLowerInvariant(), $"{trials} × {neurons} neurons, {spikesEach} spikes", job.Precision)
        {
            Work = (double)trials * spikesEach,
            CpuSeconds = Seconds(options with { Device = "cpu", SimdBits = null }),
        };
        try
        {
            result = result with { Seconds = Seconds(options) };
            return result with { Error = SampledError.Of(job, source, rows.As<byte>(), options.Device, cancellation) };
        }
        catch (HelixDeviceException failure)
        {
            return result with { Failure = failure.Message };
        }
        finally
        {
            GC.KeepAlive(pinned);
        }
    }

    private static unsafe MemorySource RandomTrials(int neurons, int trials, int spikesEach, out object pinned)
    {
        static T[] Pinned<T>(int count, Func<int, T> valueAt)
        {
            var values = GC.AllocateUninitializedArray<T>(count, pinned: true);
            for (int at = 0; at < count; at++)
            {
                values[at] = valueAt(at);
            }

            return values;
        }

        var random = new SeededRandom(neurons);
        double[] starts = Pinned(trials, _ => 1000.0), stops = Pinned(trials, _ => 1001.0), times = Pinned(trials * spikesEach, _ => 1000 + random.NextDouble());
        long[] offsets = Pinned(trials + 1, trial => (long)trial * spikesEach);
        int[] positions = Pinned(times.Length, _ => 1 + random.Next(neurons));
        pinned = new Array[] { starts, stops, times, offsets, positions };
        var source = new MemorySource();
        fixed (double* start = starts, stop = stops, time = times)
        fixed (long* offset = offsets)
        fixed (int* position = positions)
        {
            source.Point(trials, start, stop, offset, time, position);
        }

        return source;
    }
}
