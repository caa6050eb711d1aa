using Helix.Gpu.IO.Containers.Files;

namespace Helix.Gpu.IO.Containers.Npy;

/// <summary>A NumPy array in a file of its own.</summary>
internal sealed class NpyFile : IDisposable
{
    private readonly InputFile file;

    public NpyFile(string path)
    {
        file = new(path);
        try
        {
            Array = new(path, file.Length, file.Read);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public NpyArray Array { get; }

    /// <summary>One column of a matrix.</summary>
    public double[] ColumnOfMatrix(int column)
    {
        double[] all = Array.Numbers().ToDoubles();
        long rows = Array.Shape[0];
        long width = Array.Shape[1];
        return [.. Enumerable.Range(0, (int)rows).Select(row => all[Array.IsFortranOrder ? column * rows + row : row * width + column])];
    }

    public void Dispose() => file.Dispose();
}
