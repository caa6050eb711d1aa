using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Kernels.Device;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Verification;

namespace Helix.Gpu.Tests.Devices;

/// <summary>The SIMD pass that packs spikes for a device, and the probe that it leaves for verification.</summary>
public sealed unsafe class HostPassTests
{
    private const int Capacity = 4096;

    private static readonly Window Trial = new(0, 1.7);

    public static TheoryData<int> Widths { get; } = [128, 256, 512];

    [Theory]
    [MemberData(nameof(Widths))]
    public void PackingEqualsAScalarLoopBitForBit(int bits)
    {
        (int Neurons, int? LogLength, int Harmonic)[] cases = [(1, 0, 1), (50, 7, 0), (64, 6, 3), (64, null, 1), (1 << 20, 20, 1_000_003)];
        foreach (var (neurons, logLength, harmonic) in cases)
        {
            foreach (var precision in Enum.GetValues<Precision>())
            {
                var job = new TransformJob(neurons, new() { Harmonic = harmonic, Precision = precision, Helices = [1] });
                var (times, positions) = Noise(neurons, 9001);
                double justOutside = Math.BitDecrement(Trial.FirstInside);
                double[] edges = [Trial.FirstInside, justOutside, Trial.FirstAfter, double.NaN, -1e-25, -3e-19, 0.85, 9];
                for (int edge = 0; edge < edges.Length; edge++)
                {
                    times[300 + 700 * edge] = edges[edge];
                }

                int[] expected = [.. ScalarPack(job, logLength, times, positions)];
                WithBatch(job, times, positions, times.Length, batch => Assert.Equal(expected, Pack(job, batch, logLength, 3, bits)));
                WithBatch(job, times, positions, 1001, batch => Assert.Equal(expected, Pack(job, batch, logLength, 1, bits)));
            }
        }
    }

    [Theory]
    [InlineData(0, 5)]
    [InlineData(51, 299)]
    [InlineData(int.MinValue, 100)]
    public void ABadPositionIsRefused(int position, int spike)
    {
        var job = new TransformJob(50, new());
        var (times, positions) = Noise(50, 300);
        positions[spike] = position;
        WithBatch(job, times, positions, 300, batch => Assert.Throws<HelixInputException>(() => Pack(job, batch, 7, 2, null)));
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void TheProbeAgreesWithACorrectRow(int bits)
    {
        foreach (int neurons in new[] { 1, 2, 3, 50, 256, 1001, 100_003 })
        {
            WithRow(neurons, bits, (job, batch) =>
            {
                var found = batch.Probes[0]!.Value.Compare(SimdKernels<float>.Of(bits).Packing(), (float*)batch.Rows, neurons);
                Assert.InRange(found.Difference, 0, job.Tolerance / 2);
            });
        }
    }

    [Theory]
    [InlineData("nan")]
    [InlineData("infinite")]
    [InlineData("value")]
    [InlineData("stretch")]
    [InlineData("lost")]
    [InlineData("scaled")]
    [InlineData("turned")]
    [InlineData("dropped")]
    public void ASpoiledRowFailsWithoutTheReference(string fault) => WithRow(10_007, null, (job, batch) =>
    {
        using var checker = new RowChecker(job);
        Assert.InRange(checker.Error(batch, 0, []), 0, job.Tolerance);
        var row = batch.Row(0);
        for (int column = 0; column < job.Neurons; column++)
        {
            row[column] = (fault, column) switch
            {
                ("nan", 10_006) => double.NaN,
                ("infinite", 0) => double.PositiveInfinity,
                ("value", 77) => -row[column],
                ("stretch", >= 2048 and < 2112) or ("lost", _) => 0,
                ("scaled", _) => row[column] * 1.00002,
                ("turned", _) => row[column] * Complex.FromPolarCoordinates(1, 0.01),
                ("dropped", _) => row[column] - Complex.FromPolarCoordinates(1.0 / job.Neurons, Math.Tau * 5 * (column + 1) / job.Neurons),
                _ => row[column],
            };
        }

        Assert.False(checker.Error(batch, 0, []) <= job.Tolerance);
    });

    [Fact]
    public void ARowThatOnlyTheProbeDoubtsPasses() => WithRow(1001, null, (job, batch) =>
    {
        // An error within the tolerance that is parallel to the weights moves the probe √N times as far.
        var probe = batch.Probes[0]!.Value;
        var row = batch.Row(0);
        for (int column = 0; column < job.Neurons; column++)
        {
            double index = column + 1 + probe.Shift;
            double angle = -Math.PI * index * (index + job.Neurons) / job.Neurons;
            row[column] += Complex.FromPolarCoordinates(2e-6 / Math.Sqrt(job.Neurons), angle);
        }

        using var checker = new RowChecker(job);
        Assert.True(probe.Compare(SimdKernels<float>.Of(null).Packing(), (float*)batch.Rows, job.Neurons).Difference > job.Tolerance);
        Assert.InRange(checker.Error(batch, 0, []), 0, job.Tolerance);
    });

    [Fact]
    public void ALargeProbedTrialMeetsTheReferenceOnlyAsOftenAsItsShareAllows() => WithRow(25_000, null, (job, batch) =>
    {
        // Each batch earns 20,000 terms, and one helix of this trial takes 50,008.
        using var verifier = new Verifier(job, VerifyMode.Sample, "device");
        Assert.Equal([1, 0, 1, 0, 0, 1], Enumerable.Range(0, 6).Select(_ => verifier.Check(batch).Trials));
    });

    [Fact]
    public void SharingThePackingAmongThreadsChangesNoBit()
    {
        var job = new TransformJob(50, new());
        var (times, positions) = Noise(50, 70_000);
        times[5] = -1;
        WithBatch(job, times, positions, times.Length, batch =>
        {
            byte[] RowWith(int hostThreads)
            {
                using var backend = GpuBackend.Create(job, new(DeviceCatalog.Find("emulator")), hostThreads);
                using var session = backend.OpenSession(1);
                session.Transform(batch);
                return batch.RowBytes(0).ToArray();
            }

            Assert.Equal(RowWith(1), RowWith(9));
            using var checker = new RowChecker(job);
            Assert.InRange(checker.Error(batch, 0, [0, 17]), 0, job.Tolerance);
        });
    }

    private static (double[] Times, int[] Positions) Noise(int neurons, int spikes)
    {
        var random = new Random(neurons);
        double[] times = [.. Enumerable.Range(0, spikes).Select(_ => random.NextDouble() * Trial.Length)];
        return (times, [.. times.Select(_ => random.Next(1, neurons + 1))]);
    }

    private static void WithRow(int neurons, int? bits, Action<TransformJob, TrialBatch> check)
    {
        var job = new TransformJob(neurons, new());
        var (times, positions) = Noise(neurons, 2 * neurons + 7);
        WithBatch(job, times, positions, times.Length, batch =>
        {
            using var backend = CpuBackend.Create(job, null);
            using var session = backend.OpenSession(1);
            session.Transform(batch);
            Pack(job, batch, null, 2, bits);
            check(job, batch);
        });
    }

    private static void WithBatch(TransformJob job, double[] times, int[] positions, int spikesPerPiece, Action<TrialBatch> use)
    {
        double start = Trial.Start, stop = Trial.Stop;
        long* offsets = stackalloc long[] { 0, times.Length };
        fixed (double* time = times)
        fixed (int* position = positions)
        {
            var source = new MemorySource();
            source.Point(1, &start, &stop, offsets, time, position);
            using var batch = new TrialBatch(job, new(1, spikesPerPiece));
            batch.Load(source, source, 0, 1, null, default);
            use(batch);
        }
    }

    private static int[] Pack(TransformJob job, TrialBatch batch, int? logLength, int threads, int? bits)
    {
        int words = job.Precision == Precision.Single ? 2 : 3, count = 0;
        int[] staged = new int[Capacity * words];
        List<int> sent = [];
        void Send()
        {
            sent.AddRange(staged[..(count * words)]);
            count = 0;
        }

        using var packer = new SpikePacker(job, logLength, threads, bits);
        fixed (int* first = staged)
        {
            packer.Pack(batch, 0, 1, first, Capacity, (spikes, _) => count += spikes, Send);
        }

        Send();
        Assert.Equal(sent.Count / words, batch.SpikeCounts[0]);
        return [.. sent];
    }

    private static IEnumerable<int> ScalarPack(TransformJob job, int? logLength, double[] times, int[] positions)
    {
        foreach (var (time, position) in times.Zip(positions).Where(spike => Trial.Contains(spike.First)))
        {
            double phase = (time - Trial.Start) / Trial.Length;
            long turns = (long)(Math.FusedMultiplyAdd(phase, job.Harmonic, -Math.Round(phase * job.Harmonic)) * (1L << 62)) << 2;
            yield return logLength is { } log ? FftStage.SlotOf(position, job.Neurons, log) : position;
            yield return (int)(turns >> 32);
            if (job.Precision == Precision.Double)
            {
                yield return (int)turns;
            }
        }
    }
}
