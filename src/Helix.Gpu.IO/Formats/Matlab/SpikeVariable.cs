using Helix.Gpu.IO.Containers.Mat;

namespace Helix.Gpu.IO.Formats.Matlab;

/// <summary>A variable or field that may hold the spikes.</summary>
/// <param name="Path">Its names from the top, with slashes between.</param>
/// <param name="Owner">The struct that it is a field of, or the file's variables.</param>
/// <param name="Cells">Vectors of times, or each trial's matrix of counts.</param>
/// <param name="IsBinned">True for counts.</param>
/// <param name="IsLikely">False for what is read only if it is named, or if the file has nothing better.</param>
internal sealed record SpikeVariable(string Path, MatStruct Owner, MatCells Cells, bool IsBinned, bool IsLikely)
{
    public string Name => Path[(Path.LastIndexOf('/') + 1)..];

    /// <summary>True for a field of the struct that CellExplorer and buzcode save.</summary>
    public bool IsInCellExplorer { get; init; }
}
