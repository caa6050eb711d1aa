namespace Helix.Gpu.Distances;

/// <summary>Dot products that add up on a device, over all chunks, and come back once.</summary>
internal interface IDeviceGram : IDisposable
{
    string Device { get; }

    /// <summary>Computes these blocks, in as few passes over the chunks as the device's memory allows.</summary>
    void Compute(GramPlace[] places, GramShare share);
}
