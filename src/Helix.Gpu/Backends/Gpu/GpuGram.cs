using Helix.Gpu.Distances;
using Helix.Gpu.Kernels.Device;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Messages;
using ILGPU;
using ILGPU.Runtime;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>Dot products on a device. Its blocks stay there while the chunks go up, and come back once.</summary>
internal sealed unsafe class GpuGram(GpuDevice device) : IDeviceGram
{
    // Beside a block's sums lies what rounding has cost each of them.
    private const int FloatsPerEntry = 2;

    private readonly GpuStream stream = new(device);

    public string Device => device.Label;

    public void Compute(GramPlace[] places, GramShare share)
    {
        if (places.Length == 0)
        {
            return;
        }

        int largest = places.Max(place => place.Floats);
        long affordable = Math.Min(device.Info.MemoryBytes / 2 / sizeof(float), int.MaxValue) / (FloatsPerEntry * largest);
        int blocksAtOnce = (int)Math.Clamp(Math.Min(affordable, places.Length), 1, share.MostBlocks);
        using var products = NativeBuffer.Of<float>(largest);
        int done = 0;
        stream.RunHalving(ref blocksAtOnce, most =>
        {
            while (done < places.Length)
            {
                var pass = places[done..Math.Min(done + most, places.Length)];
                void Report(double part) => share.Job.Progress?.Invoke((done + part * pass.Length) / places.Length);
                var totals = Accumulate(pass, largest, share, Report);
                foreach (var (index, place) in pass.Index())
                {
                    Deliver(totals[index], new(products.As<float>(), place), share);
                    done++;
                }
            }
        });
    }

    public void Dispose() => stream.Dispose();

    private ArrayView<float>[] Accumulate(GramPlace[] pass, int floatsEach, GramShare share, Action<double> report)
    {
        long room = (long)FloatsPerEntry * floatsEach;
        var all = stream.Buffer<float>("totals", room * pass.Length);
        all.MemSetToZero(stream.Queue);
        ArrayView<float>[] totals = [.. pass.Select((_, index) => all.SubView(index * room, room))];
        share.BeginPass(pass);
        for (int chunk = 0; chunk < share.Job.Chunks; chunk++)
        {
            var (rows, features) = Upload(share, chunk);
            foreach (var (index, place) in pass.Index())
            {
                var groups = new Index2D(place.Width / GramTiles.Side, place.Height / GramTiles.Side);
                device.Launch(stream.Queue, GramTiles.Run, groups, rows, totals[index], features, place.Top, place.Left, place.Stride);
            }

            report((chunk + 1.0) / share.Job.Chunks);
        }

        return totals;
    }

    /// <summary>Waits for the copy, so that the host can stage the next chunk while this one's kernels run.</summary>
    private (ArrayView<float> Rows, int Features) Upload(GramShare share, int index)
    {
        long capacity = (long)GramBlocks.Padded(share.Job.Rows) * GramBlocks.Padded(2 * Math.Min(share.Job.Columns, share.Job.ColumnsPerChunk));
        float* staged = stream.Staging<float>("rows", capacity);
        int features = 0;
        long count = 0;
        share.Read(index, chunk =>
        {
            features = chunk.Features;
            count = (long)chunk.Rows * features;
            Buffer.MemoryCopy(chunk[0], staged, sizeof(float) * capacity, sizeof(float) * count);
        });
        var rows = stream.Upload("rows", staged, count, capacity);
        stream.Queue.Synchronize();
        return (rows, features);
    }

    private void Deliver(ArrayView<float> totals, GramBlock block, GramShare share)
    {
        stream.Download(totals.SubView(0, block.Place.Floats), block[0]);

        // One chunk of thousands would be missed within any tolerance, so each launch leaves a mark.
        float launches = block[0][block.Width];
        if (launches != share.Job.Chunks)
        {
            throw new HelixDeviceException(
                $"{Device} gave a wrong result for the distances from trial {block.Top} on: it ran {launches} of {share.Job.Chunks} launches. "
                + $"Use another {OptionName.Device}, and please report this with the output of helix verify.");
        }

        share.Deliver(block, Device);
    }
}
