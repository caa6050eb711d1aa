using Helix.Gpu.Kernels.Device;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using ILGPU;
using ILGPU.Runtime;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>Takes a batch through one stream: pack, upload, sum, transform, download. With no FFT it runs the direct kernel.</summary>
internal sealed unsafe class GpuSession<T>(TransformJob job, GpuStream stream, GpuFft<T>? fft, int mostRows, int threads) : ISession
    where T : unmanaged, IDeviceComplex<T>
{
    // A display's watchdog allows about two seconds; this many terms take a fraction of that on an integrated GPU.
    private const long TermsPerLaunch = 1 << 27;
    private const int MostGroupsInY = 1 << 15;

    private readonly SpikePacker packer = new(job, fft?.LogLength, threads);
    private readonly int plannedRows = mostRows;
    private int rowsAtOnce = mostRows;
    private int* staged;
    private int* tiles;
    private int capacity;
    private int spikeCount;
    private int tileCount;
    private ArrayView<int> sums;

    public void Transform(TrialBatch batch) => stream.RunHalving(ref rowsAtOnce, rows =>
    {
        for (int first = 0; first < batch.Count; first += rows)
        {
            Transform(batch, first, Math.Min(rows, batch.Count - first));
        }
    });

    public void Dispose()
    {
        packer.Dispose();
        stream.Dispose();
    }

    private void Transform(TrialBatch batch, int first, int rows)
    {
        int width = fft is null ? job.Columns : job.Neurons;
        long bound = Enumerable.Range(first, rows).Sum(batch.SpikeBound);

        // Fewer rows after running out of memory mean fewer spikes too.
        long allowed = (long)GpuBackend.StagedSpikes * rowsAtOnce / plannedRows;
        long wanted = Math.Clamp(Math.Min(bound, allowed), 4096, GpuBackend.StagedSpikes);
        capacity = (int)BitOperations.RoundUpToPowerOf2((uint)wanted);
        staged = stream.Staging<int>("spikes", (long)capacity * ExactSums.WordsPerSpike<T>());
        tiles = fft is null ? stream.Staging<int>("tiles", 3L * TileCapacity(rows)) : null;
        sums = stream.Buffer<int>("sums", (long)rows * width * ExactSums.WordsPerSlot<T>());
        sums.MemSetToZero(stream.Queue);
        (spikeCount, tileCount) = (0, 0);
        packer.Pack(batch, first, rows, staged, capacity, AddSpikes, empty: () =>
        {
            Flush(rows);
            stream.Queue.Synchronize();
        });
        Flush(rows);
        var results = stream.Buffer<T>("results", (long)rows * width);

        // All ones are NaN, so what a lost launch leaves unwritten cannot pass for a result.
        results.MemSet(stream.Queue, byte.MaxValue);
        if (fft is null)
        {
            var scale = GpuFft<T>.Value(1.0 / job.Neurons);
            stream.Device.LaunchOver(stream.Queue, ExactSums.Finish<T>, rows * width, sums, results, scale, rows * width);
        }
        else
        {
            fft.Run(stream, sums, results, rows, FftSteps.FromSums);
            results = GpuHelices.Pick(stream, job, results, rows);
        }

        stream.Download(results, (T*)(batch.Rows + first * job.RowBytes));
    }

    private int TileCapacity(int rows) => capacity / DirectKernel.Tile + rows + 1;

    private void AddSpikes(int spikes, int row)
    {
        AddTiles(fft is null ? spikes : 0, row);
        spikeCount += spikes;
    }

    private void AddTiles(int spikes, int row)
    {
        for (int at = spikeCount, end = at + spikes; at < end;)
        {
            if (tileCount == 0 || tiles[3 * tileCount - 1] != row || tiles[3 * tileCount - 2] == DirectKernel.Tile)
            {
                (tiles[3 * tileCount], tiles[3 * tileCount + 1], tiles[3 * tileCount + 2]) = (at, 0, row);
                tileCount++;
            }

            int taken = Math.Min(end - at, DirectKernel.Tile - tiles[3 * tileCount - 2]);
            tiles[3 * tileCount - 2] += taken;
            at += taken;
        }
    }

    private void Flush(int rows)
    {
        int words = ExactSums.WordsPerSpike<T>();
        var spikes = stream.Upload("spikes", staged, (long)spikeCount * words, (long)capacity * words);
        if (spikeCount > 0 && fft is not null)
        {
            stream.Device.LaunchOver(stream.Queue, ExactSums.Scatter<T>, spikeCount, spikes, sums, spikeCount);
        }
        else if (spikeCount > 0)
        {
            LaunchDirect(spikes, stream.Upload("tiles", tiles, 3L * tileCount, 3L * TileCapacity(rows)));
        }

        (spikeCount, tileCount) = (0, 0);
    }

    private void LaunchDirect(ArrayView<int> spikes, ArrayView<int> tileTable)
    {
        var step = (UInt128.One << 96) / (uint)job.Neurons;
        int shift = BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)Math.Min(job.Columns, stream.Device.GroupSize)));
        var launch = new DirectLaunch
        {
            Step = (long)(step >> 32),
            Fraction = (uint)step,
            Neurons = job.Neurons,
            Helices = job.Columns,
            LogHelicesPerGroup = shift,
        };
        int helicesEach = (int)Math.Min(Math.Min(TermsPerLaunch / DirectKernel.Tile, MostGroupsInY << shift), job.Columns);
        int tilesEach = (int)(TermsPerLaunch / DirectKernel.Tile / helicesEach);
        for (launch.FirstHelix = 0; launch.FirstHelix < job.Columns; launch.FirstHelix += helicesEach)
        {
            for (launch.FirstTile = 0; launch.FirstTile < tileCount; launch.FirstTile += tilesEach)
            {
                int tilesNow = Math.Min(tilesEach, tileCount - launch.FirstTile);
                int helicesNow = Math.Min(helicesEach, job.Columns - launch.FirstHelix);
                var groups = new Index2D(tilesNow, ((helicesNow - 1) >> shift) + 1);
                stream.Device.Launch(stream.Queue, DirectKernel.Run<T>, groups, spikes, tileTable, GpuHelices.Table(stream, job), sums, launch);
            }
        }
    }
}
