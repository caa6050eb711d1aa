using Helix.Gpu.Distances;
using Helix.Gpu.Kernels.Device;
using ILGPU;
using ILGPU.Runtime;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>Dot products on a device. A chunk goes up once and stays for all of its blocks.</summary>
internal sealed unsafe class GpuGram(GpuDevice device) : IGramEngine
{
    private readonly GpuStream stream = new(device);
    private FeatureChunk loaded;
    private ArrayView<float> onDevice;
    private int tilesAtOnce = GramBlock.Side / GramTiles.Side;
    private int uploadedFor;

    public string Device => device.Label;

    public void Load(FeatureChunk chunk)
    {
        loaded = chunk;
        uploadedFor = 0;
    }

    public void Fill(GramBlock block) => stream.RunHalving(ref tilesAtOnce, tiles =>
    {
        // Running out of memory frees the stream's buffers, and changes the number of tiles.
        if (uploadedFor != tiles)
        {
            onDevice = stream.Upload("rows", loaded[0], (long)loaded.Rows * loaded.Features);
            uploadedFor = tiles;
        }

        for (int row = 0; row < block.Height; row += tiles * GramTiles.Side)
        {
            int height = Math.Min(tiles * GramTiles.Side, block.Height - row);
            var target = stream.Buffer<float>("block", (long)height * block.Stride);
            target.MemSetToZero(stream.Queue);
            var groups = new Index2D(block.Width / GramTiles.Side, height / GramTiles.Side);
            device.Launch(stream.Queue, GramTiles.Run, groups, onDevice, target, loaded.Features, block.Top + row, block.Left, block.Stride);
            stream.Download(target, block[row]);
        }
    });

    public void Dispose() => stream.Dispose();
}
