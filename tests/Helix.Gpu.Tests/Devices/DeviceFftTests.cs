using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Kernels.Device;
using Helix.Gpu.Tests.Support;
using ILGPU.Runtime;

namespace Helix.Gpu.Tests.Devices;

/// <summary>The lengths that the device FFT chooses, and its mixed radices on the emulator.</summary>
public sealed class DeviceFftTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(210)]
    [InlineData(4096)]
    [InlineData(16_807)]
    [InlineData(1_000_000)]
    public void ASmoothLengthIsNotPadded(int neurons)
    {
        using var fft = new GpuFft<DeviceSingle>(neurons);
        Assert.Equal(neurons, fft.Length);
    }

    [Theory]
    [InlineData(1009, 2025)]
    [InlineData(1103, 2205)]
    [InlineData(10_007, 20_580)]
    [InlineData(1_000_003, 2_016_840)]
    public void BluesteinTakesASmoothLength(int neurons, int length)
    {
        using var fft = new GpuFft<DeviceSingle>(neurons);
        Assert.Equal(length, fft.Length);
    }

    [Theory]
    [InlineData(1024)]
    [InlineData(2048)]
    public void OtherLengthsArePaddedLittleAndEveryStageFitsATile(int tile)
    {
        foreach (int neurons in Enumerable.Range(2, 3000).Concat([10_007, 65_537, 1_000_003, 14_348_907, 16_777_213]))
        {
            int length = MixedRadixPlan.LengthFor(neurons, tile);
            Assert.True(length == neurons || (length >= 2 * neurons - 1 && length <= 2.3 * neurons), $"{neurons} takes {length}.");
            var stages = MixedRadixPlan.Stages(neurons, length, tile);
            Assert.All(stages, stage => Assert.InRange(stage.BlocksPerTile * stage.Size * stage.Run, 2, tile));
            int product = 1;
            for (long radices = stages[0].AllRadices; radices > 0; radices >>= MixedStage.RadixBits)
            {
                product *= (int)(radices % (1 << MixedStage.RadixBits));
            }

            Assert.Equal(length, product);
        }
    }

    [Theory]
    [InlineData(3, Precision.Single)]
    [InlineData(11, Precision.Double)]
    [InlineData(840, Precision.Single)]
    [InlineData(840, Precision.Double)]
    [InlineData(2205, Precision.Single)]
    [InlineData(1050, Precision.Double)]
    [InlineData(1103, Precision.Single)]
    [InlineData(521, Precision.Double)]
    public void RowsOfSumsMatchTheReference(int neurons, Precision precision)
    {
        var options = new TransformOptions { Device = "emulator", Verify = VerifyMode.Off, Kernel = TransformKernel.Fft };
        Patterns.AssertMatchesReference(Patterns.NoiseBatch(3, neurons, 5, 2), options with { Precision = precision });
    }

    [Theory]
    [InlineData(210, 1)]
    [InlineData(283, 1)]
    [InlineData(2401, 2)]
    [InlineData(1103, 3)]
    [InlineData(151_263, 3)]
    public void RowsOfValuesMatchTheFormula(int neurons, int launches)
    {
        int launched = 0, rows = neurons < 10_000 ? 5 : 1;
        var random = new Random(neurons);
        Complex[] values = [.. Enumerable.Range(0, rows * neurons).Select(_ => new Complex(random.NextDouble(), random.NextDouble()))];
        using var stream = new GpuStream(new(DeviceCatalog.Find("emulator"), (call, _) => launched += call == DeviceCall.Launch ? 1 : 0));
        using var fft = new GpuFft<DeviceDouble>(neurons);
        var results = stream.Buffer<DeviceDouble>("results", values.Length);
        var transformed = new DeviceDouble[values.Length];

        // Bluestein's first run also makes the filter.
        for (int run = fft.Length == neurons ? 1 : 0; run < 2; run++)
        {
            results.CopyFromCPU(stream.Queue, Array.ConvertAll(values, GpuFft<DeviceDouble>.Value));
            launched = 0;
            fft.Run(stream, stream.Buffer<int>("sums", 1), results, rows, FftSteps.FromValues);
            results.CopyToCPU(stream.Queue, transformed);
        }

        Assert.Equal(launches, launched);
        for (int sample = 0; sample < 20; sample++)
        {
            int first = sample % rows * neurons, helix = sample == 0 ? neurons : 1 + random.Next(neurons);
            var expected = Complex.Zero;
            for (int position = 1; position <= neurons; position++)
            {
                var root = Complex.FromPolarCoordinates(1, Math.Tau * ((long)helix * position % neurons) / neurons);
                expected += values[first + FftStage.SlotOf(position, neurons, fft.LogLength)] * root;
            }

            var actual = transformed[first + helix - 1];
            Assert.InRange((new Complex(actual.Re, actual.Im) - expected / neurons).Magnitude, 0, 1e-13);
        }
    }
}
