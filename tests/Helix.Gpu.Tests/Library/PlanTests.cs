using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using static Helix.Gpu.Tests.Support.Patterns;

namespace Helix.Gpu.Tests.Library;

public sealed class PlanTests
{
    public static TheoryData<TransformOptions, string> SillyOptions { get; } = new()
    {
        { new() { Harmonic = -1 }, "harmonic" },
        { new() { Helices = [] }, "No helix" },
        { new() { Helices = [11] }, "1 to 10" },
        { new() { Threads = 0 }, "threads" },
        { new() { SimdBits = 300 }, "128, 256 or 512" },
        { new() { MemoryBytes = 10 }, "MemoryBytes" },
        { new() { Device = "abacus" }, "abacus" },
        { new() { Precision = (Precision)7 }, "not defined" },
    };

    [Fact]
    public void TwoSpikesCheckedByEye()
    {
        // Neuron 1 at a quarter turn and neuron 2 at a half: μ_k = (i·(−1)^k − 1)/2.
        var fingerprint = HelixTransform.Compute([0.25, 0.5], [1, 2], neuronCount: 2, start: 0, stop: 1, Reference);
        AssertClose([new(-0.5, -0.5), new(-0.5, 0.5)], [fingerprint[1], fingerprint[2]], 1e-15);
        AssertClose([Complex.ImaginaryOne, -1], fingerprint.NeuronSums(), 1e-15);
    }

    [Theory]
    [InlineData(283, 1)]
    [InlineData(283, 2)]
    [InlineData(70_001, 2)]
    public void RepeatedExecutionAllocatesNothing(int neurons, int threads)
    {
        var batch = NoiseBatch(1, neurons, [.. Enumerable.Repeat(2000, neurons > 1000 ? 1 : 99)]);
        using var plan = new HelixPlan(neurons, new() { Device = "cpu", Threads = threads });
        var rows = new ComplexSingle[batch.Count * plan.HelixCount];

        // The runtime itself may allocate now and then, and either thread may be the first to need a buffer.
        long least = long.MaxValue;
        for (int run = 0; run < 20; run++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            plan.Execute(batch, rows);
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        Assert.Equal(0, least);
        Assert.Equal(Row(batch[0], new()), rows[..neurons].Select(value => value.ToComplex()));
    }

    [Theory]
    [MemberData(nameof(SillyOptions), DisableDiscoveryEnumeration = true)]
    public void SillyOptionsAreRefusedByName(TransformOptions options, string naming) =>
        Assert.Contains(naming, Assert.Throws<HelixInputException>(() => HelixTransform.Compute([0.5], [1], 10, 0, 1, options)).Message, StringComparison.Ordinal);

    [Fact]
    public void SillySpikesAreRefused()
    {
        using var plan = new HelixPlan(10);
        var batch = NoiseBatch(1, 10, 5);
        Assert.All(
            new Action[]
            {
                () => HelixTransform.Compute([0.5], [], 10, 0, 1),
                () => HelixTransform.Compute([], [], 0, 0, 1),
                () => HelixTransform.Compute([], [], int.MaxValue, 0, 1),
                () => HelixTransform.Compute([], [], 10, 1, 1),
                () => HelixTransform.Compute([], [], 10, 0, double.NaN),
                () => _ = new SpikeBatch(10, new double[1], new[] { 1.0 }, new long[] { 0, 9 }, new double[2], new int[2]),
                () => plan.Execute(NoiseBatch(1, 11, 5)),
                () => plan.Execute(batch, new ComplexSingle[9]),
                () => plan.Execute(batch, new Complex[10]),
                () => _ = plan.Execute(batch)[0][11],
                () => HelixTransform.ComputeBatch(batch, new() { Helices = [1] })[0].NeuronSums(),
                () => HelixTransform.ComputeBatch(batch, new() { Harmonic = 2 })[0].SpikeTimes(),
            },
            silly => Assert.Throws<HelixInputException>(silly));
    }

    [Fact]
    public void AnEmptyBatchGivesNoRows() => Assert.Empty(HelixTransform.ComputeBatch(new(10, default, default, new long[1], default, default)));

    [Fact]
    public unsafe void OneTrialOfMoreThanTwoBillionSpikesIsCounted()
    {
        const long Spikes = (1L << 31) + 12_345;
        var options = new TransformOptions { Device = "cpu", Harmonic = 0, MemoryBytes = 64 << 20 };
        using var orchestrator = new Orchestrator(new(4096, options), options, default);
        var sink = new MemorySink();
        ComplexSingle* row = stackalloc ComplexSingle[4096];
        sink.Point((byte*)row, 0);
        Assert.Equal(Spikes, orchestrator.Run(new RepeatingSource(Spikes), sink).Spikes);
        AssertClose([Spikes / 4096.0], [row[4095].ToComplex()], 5e-6);
    }

    /// <summary>One trial in which 4,096 neurons fire in turn.</summary>
    private sealed class RepeatingSource(long spikes) : ISpikeSource
    {
        public int TrialCount => 1;

        public SourceCosts Costs => default;

        public Window WindowOf(int trial) => new(0, 1);

        public long SpikeBound(int trial) => spikes;

        public ITrialReader OpenReader() => new Reader();

        private sealed class Reader : ITrialReader
        {
            public void Read(TrialBatch batch) => batch.SetSpikes(0, default);

            public SpikeSpan ReadPiece(TrialBatch batch, long skip, int count)
            {
                for (int spike = 0; skip == 0 && spike < count; spike++)
                {
                    (batch.Buffer.TimeSpan[spike], batch.Buffer.PositionSpan[spike]) = (0.5, spike % 4096 + 1);
                }

                return batch.Buffer.Slice(0, count);
            }
        }
    }
}
