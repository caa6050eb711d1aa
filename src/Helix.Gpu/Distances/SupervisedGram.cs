using Helix.Gpu.Orchestration;
using Helix.Gpu.Sampling;
using Helix.Gpu.Verification;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Distances;

/// <summary>A <see cref="Supervisor"/> for dot products: no block is used before it is verified, and a fallback takes over on failure.</summary>
internal sealed unsafe class SupervisedGram(IGramEngine device, IGramEngine? fallback, VerifyMode mode, Action<string>? warn) : IGramEngine
{
    // Relative to the product of the two rows' norms. Single-precision sums of a chunk stay ten times below it.
    private const double Tolerance = 2e-5;
    private const int Samples = 64;

    private FeatureChunk loaded;
    private double[] norms = [];

    public string Device => Record.Fallback is null ? device.Device : $"{fallback!.Device}, after {device.Device} failed";

    /// <summary>Its count is of blocks.</summary>
    public VerificationRecord Record { get; private set; } = new(mode);

    public void Load(FeatureChunk chunk)
    {
        loaded = chunk;
        norms = mode == VerifyMode.Off ? [] : [.. Enumerable.Range(0, chunk.Rows).Select(row => Math.Sqrt(chunk.Dot(row, row)))];
        (Record.Fallback is null ? device : fallback!).Load(chunk);
    }

    public void Fill(GramBlock block)
    {
        if (Record.Fallback is null)
        {
            try
            {
                device.Fill(block);
                Verify(block);
                return;
            }
            catch (HelixDeviceException cause) when (fallback is not null)
            {
                Record = Record with { Fallback = cause.Message };
                warn?.Invoke(Supervisor.Handover(cause));
                fallback.Load(loaded);
            }
        }

        fallback!.Fill(block);
    }

    public void Dispose()
    {
        device.Dispose();
        fallback?.Dispose();
    }

    private static float Entry(GramBlock block, int row, int column) =>
        column >= block.FirstColumn(row) ? block[row][column] : block[column][row];

    private void Verify(GramBlock block)
    {
        if (mode == VerifyMode.Off)
        {
            return;
        }

        var random = new SeededRandom(block.Top, block.Left, Record.Trials);
        double worst = RowSumError(block);
        for (int sample = 0; sample < (mode == VerifyMode.All ? block.Height * block.Width : Samples); sample++)
        {
            var (row, column) = Math.DivRem(mode == VerifyMode.All ? sample : random.Next(block.Height * block.Width), block.Width);
            double difference = Math.Abs(Entry(block, row, column) - loaded.Dot(block.Top + row, block.Left + column));
            worst = Math.Max(worst, difference / (norms[block.Top + row] * norms[block.Left + column] + float.Epsilon));
        }

        Verifier.Require(worst, Tolerance, device.Device, $"the distances from trial {block.Top} on");
        Record = Record with { Trials = Record.Trials + 1, WorstError = Math.Max(Record.WorstError, worst) };
    }

    /// <summary>A row's entries must add up to its dot product with the sum of the columns. That touches every entry, cheaply.</summary>
    [MethodImpl(Hot)]
    private double RowSumError(GramBlock block)
    {
        double[] columnSum = new double[loaded.Features];
        double normSum = 0, worst = 0;
        for (int column = 0; column < block.Width; column++)
        {
            normSum += norms[block.Left + column];
            for (int feature = 0; feature < columnSum.Length; feature++)
            {
                columnSum[feature] += loaded[block.Left + column][feature];
            }
        }

        for (int row = 0; row < block.Height; row++)
        {
            double difference = 0;
            for (int feature = 0; feature < columnSum.Length; feature++)
            {
                difference += loaded[block.Top + row][feature] * columnSum[feature];
            }

            for (int column = 0; column < block.Width; column++)
            {
                difference -= Entry(block, row, column);
            }

            worst = Math.Max(worst, Math.Abs(difference) / (norms[block.Top + row] * normSum + float.Epsilon));
        }

        return worst;
    }
}
