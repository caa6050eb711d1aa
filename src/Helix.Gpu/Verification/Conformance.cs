using System.Diagnostics;
using Helix.Gpu.Backends;
using Helix.Gpu.Distances;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Sampling;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Threading;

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
    private static readonly (int Neurons, int SpikesEach)[] SmallSizes =
        [(1, 300), (61, 1), (256, 700), (283, 566), (840, 100), (1100, 100)];
    private static readonly (int Neurons, int SpikesEach)[] LargeSizes =
    [
        (7, 100_000), (4096, 4096), (10_007, 50_000), (44_100, 50_000), (1 << 17, 100_000), (1_000_000, 500_000), (1_000_003, 500_000),
    ];

    /// <summary>Each case runs when it is called.</summary>
    public IEnumerable<Func<ConformanceResult>> Cases(Precision precision)
    {
        var options = device with { Precision = precision, Verify = VerifyMode.Off };
        foreach (var (neurons, spikes) in small ? SmallSizes : [.. SmallSizes, .. LargeSizes])
        {
            int trials = small ? 3 : Math.Max(3, 2_000_000 / (neurons + spikes));
            int[] few = [.. RowChecker.Spread(neurons, 9, neurons - 1).Select(column => column + 1)];
            yield return () => Transform("direct", neurons, trials, spikes, options with { Kernel = TransformKernel.Direct, Helices = few });
            if (device.Device != "reference")
            {
                yield return () => Transform("fft", neurons, trials, spikes, options with { Kernel = TransformKernel.Fft });
            }
        }

        if (precision == Precision.Single)
        {
            var (neurons, trials, spikes) = small ? (37, 2, 50) : (1009, 8, 3000);
            foreach (var model in Enum.GetValues<NullModel>().Where(model => model != NullModel.Trials))
            {
                var surrogates = new SurrogateJob(model, small ? 20 : 1000, 0, 0.1);
                yield return () => Transform($"{model} null".ToLowerInvariant(), neurons, trials, spikes, options, surrogates);
            }

            yield return () => TrialsNull(neurons, trials + 3, small ? 20 : 1000, options);
            yield return () => Distances(small ? 20 : 2000, small ? 90 : 1000, options);
        }
    }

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
            if (!bytes.SequenceEqual(first))
            {
                throw new HelixDeviceException("Two runs gave different bits.");
            }

            best = Math.Min(best, Stopwatch.GetElapsedTime(started).TotalSeconds);
        }

        return best;
    }

    private static ConformanceResult Measure(ConformanceResult named, TransformOptions options, Func<TransformOptions, double> seconds, Func<double> error)
    {
        var result = named with { CpuSeconds = seconds(options with { Device = "cpu" }) };
        try
        {
            result = result with { Seconds = seconds(options) };
            return result with { Error = error() };
        }
        catch (HelixDeviceException failure)
        {
            return result with { Failure = failure.Message };
        }
    }

    private static SpikeBatch RandomTrials(int neurons, int trials, int spikesEach)
    {
        var random = new SeededRandom(neurons);
        double[] times = [.. Enumerable.Range(0, trials * spikesEach).Select(_ => 1000 + random.NextDouble())];
        long[] offsets = [.. Enumerable.Range(0, trials + 1).Select(trial => (long)trial * spikesEach)];
        int[] positions = Array.ConvertAll(times, _ => 1 + random.Next(neurons));
        double[] starts = [.. Enumerable.Repeat(1000.0, trials)];
        double[] stops = [.. Enumerable.Repeat(1001.0, trials)];
        return new(neurons, starts, stops, offsets, times, positions);
    }

    /// <summary>Timed unverified; then once more with verification, which judges it.</summary>
    private unsafe ConformanceResult Transform(
        string name, int neurons, int trials, int spikesEach, TransformOptions options, SurrogateJob? surrogates = null)
    {
        var job = new TransformJob(neurons, options) { Surrogates = surrogates };
        var batch = RandomTrials(neurons, trials, spikesEach);
        var sink = new MemorySink();
        using var rows = new NativeBuffer(trials * job.RowBytes);
        sink.Point(rows.As<byte>(), job.RowBytes);
        double work = (double)trials * (surrogates?.Count * neurons ?? spikesEach);
        var named = new ConformanceResult(name, $"{trials} trials, N = {neurons}, M = {spikesEach}", job.Precision) { Work = work };
        double Run(TransformOptions where)
        {
            using var orchestrator = new Orchestrator(job, where, default);
            RunSummary Once() => new MemorySource().Run(orchestrator, batch, sink, null, cancellation);
            return where.Verify == VerifyMode.Off ? Time(() => Once(), rows) : Once().Verification.WorstError;
        }

        return Measure(named, options, Run, () => Run(options with { Verify = small ? VerifyMode.All : VerifyMode.Sample }));
    }

    private unsafe ConformanceResult TrialsNull(int neurons, int trials, int surrogates, TransformOptions options)
    {
        var job = new TransformJob(neurons, options) { Surrogates = new(NullModel.Trials, surrogates, 0) };
        var random = new SeededRandom(0);
        using var donors = new Donors(trials, neurons, key: 1);
        foreach (ref float part in new Span<float>(donors.Row(0), 2 * trials * neurons))
        {
            part = (float)random.NextGaussian();
        }

        // Spread like the surrogates' own squares, so that the counts take every size.
        float[] thresholds =
            [.. Enumerable.Range(0, trials * neurons).Select(_ => (float)(-2 * Math.Log(1 - random.NextDouble()) / neurons))];
        using var counts = NativeBuffer.Of<int>(thresholds.Length);
        double Run(TransformOptions where)
        {
            using var counter = BackendChoice.OpenDonors(job, where, 1);
            double Once() =>
                counter.Count(donors, thresholds, new(counts.As<int>(), thresholds.Length), new float[surrogates], null, cancellation);
            return where.Verify == VerifyMode.Off ? Time(() => Once(), counts) : Once();
        }

        var named = new ConformanceResult("trials null", $"{trials} trials, N = {neurons}", job.Precision)
        {
            Work =
            (double)surrogates * neurons
        };
        return Measure(named, options, Run, () => Run(options with { Verify = small ? VerifyMode.All : VerifyMode.Sample }));
    }

    private unsafe ConformanceResult Distances(int trials, int columns, TransformOptions options)
    {
        var random = new SeededRandom(0);
        ComplexSingle Draw() => new((float)random.NextGaussian(), (float)random.NextGaussian());
        var rows = Enumerable.Range(0, trials * columns).Select(_ => Draw()).ToArray();
        using var team = new ThreadTeam(Resources.Of(options).Threads);
        using var output = NativeBuffer.Of<float>(trials * trials);
        DistanceMatrix Run(TransformOptions where) => new(new(rows, [.. Enumerable.Range(1, columns)]), where, team, null, cancellation);
        void Keep(DistanceMatrix matrix)
        {
            Buffer.MemoryCopy(matrix[0], output.As<byte>(), output.Bytes, output.Bytes);
            GC.KeepAlive(matrix);
        }

        double Seconds(TransformOptions where) => Time(() => Keep(Run(where)), output);
        double Error() => Run(options with { Verify = VerifyMode.Sample }).Verification.WorstError;
        double work = (double)trials * trials * columns;
        var named = new ConformanceResult("distances", $"{trials} trials, {columns} helices", Precision.Single) { Work = work };
        return Measure(named, options, Seconds, Error);
    }
}
