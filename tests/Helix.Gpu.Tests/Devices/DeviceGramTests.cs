using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Distances;
using Helix.Gpu.Kernels.Memory;
using ILGPU.Runtime.OpenCL;

namespace Helix.Gpu.Tests.Devices;

/// <summary>Dot products that add up on devices, over three chunks.</summary>
public sealed class DeviceGramTests
{
    private const int Rows = 200, Columns = 3 * 768;

    private static readonly Lazy<float[]> OnOneDevice = new(() => Products(VerifyMode.Sample, Emulator()));

    [Fact]
    public void TheSumsMatchFloat64()
    {
        for (int row = 0; row < Rows; row += 7)
        {
            double expected = Enumerable.Range(0, 3).Sum(chunk => Enumerable.Range(0, 4).Sum(at => Term(row, chunk, at)));
            Assert.InRange(OnOneDevice.Value[row * Rows + Rows - 1], expected - 1e-5, expected + 1e-5);
        }

        static double Term(int row, int chunk, int at) => (double)Value(row, chunk, at) * Value(Rows - 1, chunk, at);
    }

    [Fact]
    public void TwoDevicesShareTheBlocksAndGiveTheSameBits()
    {
        int[] launches = new int[2];
        GpuDevice Counting(int index) => Emulator((call, _) => launches[index] += call == DeviceCall.Launch ? 1 : 0);
        Assert.Equal(OnOneDevice.Value, Products(VerifyMode.Sample, Counting(0), Counting(1)));
        Assert.Equal([6, 3], launches);
    }

    [Fact]
    public void ADeviceWithRoomForOneBlockTakesSeveralPasses()
    {
        const long TwoBlocks = 2 * 2 * sizeof(float) * 192 * 208;
        int refusals = 0;
        var small = Emulator((call, bytes) =>
        {
            if (call == DeviceCall.Allocate && bytes == TwoBlocks)
            {
                refusals++;
                throw new CLException(CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE);
            }
        });
        Assert.Equal(OnOneDevice.Value, Products(VerifyMode.Sample, small, Emulator()));
        Assert.Equal(1, refusals);
    }

    [Fact]
    public void LosingOneOfTwoDevicesFailsTheJob()
    {
        var lost = Emulator((_, _) => throw new CLException(CLError.CL_DEVICE_NOT_AVAILABLE));
        Assert.Throws<HelixDeviceException>(() => Products(VerifyMode.Sample, Emulator(), lost));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void ALostLaunchFailsTheJobEvenWithNoVerification(int lost)
    {
        int launches = 0;
        var device = new GpuDevice(DeviceCatalog.Find("emulator")) { LosesLaunch = () => launches++ == lost };
        var failure = Assert.Throws<HelixDeviceException>(() => Products(VerifyMode.Off, device));
        Assert.Contains("2 of 3 launches", failure.Message, StringComparison.Ordinal);
    }

    private static GpuDevice Emulator(Action<DeviceCall, long>? observer = null) => new(DeviceCatalog.Find("emulator"), observer);

    private static float Value(int row, int chunk, int feature) => MathF.Sin(row + 0.37f * feature * row + 5 * chunk);

    /// <summary>The upper triangle. Each chunk is as narrow as the kernel allows, since the emulator is slow.</summary>
    private static unsafe float[] Products(VerifyMode mode, params GpuDevice[] devices)
    {
        const int Features = 16;
        int padded = GramBlocks.Padded(Rows);
        using var buffer = NativeBuffer.Of<float>(padded * Features);
        FeatureChunk Read(int first, int columns)
        {
            var chunk = new FeatureChunk(buffer.As<float>(), padded, Features, Rows);
            for (int at = 0; at < padded * Features; at++)
            {
                var (row, feature) = Math.DivRem(at, Features);
                chunk[row][feature] = row < Rows && feature < 4 ? Value(row, first / columns, feature) : 0;
            }

            return chunk;
        }

        float[] products = new float[Rows * Rows];
        void Take(GramBlock block, bool replaces)
        {
            for (int row = 0; row < Math.Min(block.Height, Rows - block.Top); row++)
            {
                for (int column = block.FirstColumn(row); column < Math.Min(block.Width, Rows - block.Left); column++)
                {
                    products[(block.Top + row) * Rows + block.Left + column] = block[row][column];
                }
            }
        }

        using var gram = new SupervisedGram([.. devices.Select(device => new GpuGram(device))], null, mode, null);
        gram.Compute(new(Rows, Columns, Read, Take, null, default));
        return products;
    }
}
