using Helix.Gpu.Backends;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Threading;
using static Helix.Gpu.Distances.GramBlocks;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Distances;

/// <summary>
/// D_ij = ‖μ_i − μ_j‖ for all pairs of trials. The fingerprints pass through in chunks of helices, so only the matrix
/// must fit in memory. They are centred first, and pairs too close for dot products are summed again directly.
/// </summary>
internal sealed unsafe class DistanceMatrix
{
    // Below this share of |a|² + |b|², cancellation would leave a squared distance with fewer than three or four digits.
    private const float NearDuplicate = 4e-3f;

    private readonly NativeBuffer values;
    private readonly FingerprintSet fingerprints;
    private readonly ThreadTeam team;
    private readonly Action<double>? progress;
    private readonly CancellationToken cancellation;

    /// <param name="fingerprints">The rows.</param>
    /// <param name="options">The device and its verification.</param>
    /// <param name="team">Threads for the host's share.</param>
    /// <param name="progress">Told the share done.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <param name="engine">Stands in for the device that the options name.</param>
    public DistanceMatrix(
        FingerprintSet fingerprints,
        TransformOptions options,
        ThreadTeam team,
        Action<double>? progress,
        CancellationToken cancellation,
        SupervisedGram? engine = null)
    {
        this.fingerprints = fingerprints;
        this.team = team;
        this.progress = progress;
        this.cancellation = cancellation;
        Count = fingerprints.Count;
        Require(Count, Resources.Of(options));
        values = NativeBuffer.Of<float>((long)Count * Count);
        using var chunks = NativeBuffer.Of<float>((long)Padded(Count) * ChunkFeatures(Count));
        using (engine ??= BackendChoice.OpenGram(options, Count, fingerprints.Columns, team))
        {
            AddDotProducts(engine, chunks);
            Device = engine.Device;
            Verification = engine.Record;
        }

        float[] squares = new float[Count];
        for (int trial = 0; trial < Count; trial++)
        {
            squares[trial] = this[trial][trial];
        }

        int near = 0;
        team.For(Count, (row, _) => Interlocked.Or(ref near, ToDistances(row, squares)));
        if (near != 0)
        {
            SumNearDuplicates(chunks);
        }

        team.For((Count + 31) / 32, (band, _) => Mirror(32 * band, Math.Min(32 * band + 32, Count)));
    }

    public int Count { get; }

    public string Device { get; }

    public VerificationRecord Verification { get; }

    /// <summary>A row. Its memory is freed when this object is collected, so keep the object alive while using it.</summary>
    public float* this[int row]
    {
        [MethodImpl(Inline)]
        get => values.As<float>() + (long)row * Count;
    }

    public static long Bytes(int trials) => 4L * trials * trials + WorkingBytes(trials);

    public static void Require(int trials, Resources resources) => resources.Require(Bytes(trials), Subject(trials));

    public static string Subject(int trials) => $"The distance matrix of {trials:N0} trials, with its working space,";

    private void AddDotProducts(SupervisedGram engine, NativeBuffer chunks)
    {
        void Take(GramBlock block, bool isFirst) =>
            team.For(Math.Min(block.Height, Count - block.Top), (row, _) => Add(block, row, isFirst));
        engine.Compute(new(Count, fingerprints.Columns, (first, most) => ReadCentred(first, most, chunks), Take, progress, cancellation));
    }

    private FeatureChunk ReadCentred(int firstColumn, int most, NativeBuffer buffer)
    {
        int columns = Math.Min(most, fingerprints.Columns - firstColumn);
        var chunk = new FeatureChunk(buffer.As<float>(), Padded(Count), Padded(2 * columns), Count);
        team.For(chunk.Rows, (trial, _) =>
        {
            int read = trial < Count ? columns : 0;
            new Span<float>(chunk[trial] + 2 * read, chunk.Features - 2 * read).Clear();
            if (read > 0)
            {
                fingerprints.ReadFinite(trial, firstColumn, new(chunk[trial], columns));
            }
        });

        // Any centre gives the same distances. The mean of a sample keeps the numbers as small as the true mean would.
        float[] centre = new float[chunk.Features];
        int samples = Math.Min(Count, 64);
        for (int sample = 0; sample < samples; sample++)
        {
            VectorMath.AddScaled(centre, 1f / samples, new(chunk[(int)((long)sample * Count / samples)], chunk.Features));
        }

        team.For(Count, (trial, _) => VectorMath.AddScaled(new(chunk[trial], chunk.Features), -1f, centre));
        return chunk;
    }

    private void Add(GramBlock block, int row, bool isFirst)
    {
        int from = block.FirstColumn(row), count = Math.Min(block.Width, Count - block.Left) - from;
        Span<float> target = new(this[block.Top + row] + block.Left + from, count), source = new(block[row] + from, count);
        if (isFirst)
        {
            source.CopyTo(target);
        }
        else
        {
            VectorMath.AddScaled(target, 1f, source);
        }
    }

    /// <summary>Near duplicates get −0, and a negative sign marks them from then on. Returns 1 if the row has any.</summary>
    [MethodImpl(Hot)]
    private int ToDistances(int row, float[] squares)
    {
        float* entries = this[row];
        int near = 0;
        entries[row] = 0;
        for (int column = row + 1; column < Count; column++)
        {
            float both = squares[row] + squares[column], square = both - 2 * entries[column];
            near |= square <= NearDuplicate * both ? 1 : 0;
            entries[column] = square <= NearDuplicate * both ? -0f : MathF.Sqrt(square);
        }

        return near;
    }

    private void SumNearDuplicates(NativeBuffer chunks)
    {
        for (int first = 0, step = ChunkFeatures(Count) / 2; first < fingerprints.Columns; first += step)
        {
            var chunk = ReadCentred(first, step, chunks);
            team.For(Count, (row, _) => SubtractSquares(chunk, row));
        }
    }

    [MethodImpl(Hot)]
    private void SubtractSquares(FeatureChunk chunk, int row)
    {
        cancellation.ThrowIfCancellationRequested();
        for (int column = row + 1; column < Count; column++)
        {
            if (float.IsNegative(this[row][column]))
            {
                this[row][column] -= VectorMath.SquaredDistance(new(chunk[row], chunk.Features), new(chunk[column], chunk.Features));
            }
        }
    }

    /// <summary>Finishes a band of rows, and copies it below the diagonal.</summary>
    [MethodImpl(Hot)]
    private void Mirror(int top, int bottom)
    {
        for (int column = top + 1; column < Count; column++)
        {
            float* below = this[column], above = this[top] + column;
            for (int row = top, end = Math.Min(bottom, column); row < end; row++, above += Count)
            {
                if (float.IsNegative(*above))
                {
                    *above = MathF.Sqrt(-*above);
                }

                below[row] = *above;
            }
        }
    }
}
