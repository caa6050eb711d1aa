using Helix.Gpu.Backends;
using Helix.Gpu.Distances;
using Helix.Gpu.Threading;

namespace Helix.Gpu.Analysis;

/// <summary>The threads and the back end that all kernels of one analysis share.</summary>
internal sealed class KernelWork : IDisposable
{
    /// <param name="rows">In the largest kernel.</param>
    /// <param name="columns">Neurons times kernels, which tells whether a GPU pays.</param>
    /// <param name="options">The device and the threads.</param>
    public KernelWork(int rows, long columns, AnalysisOptions options)
    {
        Team = new(options.Resources.Threads);
        var engine = BackendChoice.OpenGram(options.Compute, rows, (int)Math.Min(columns, int.MaxValue), Team);
        Gram = new(engine, Team, options.Cancellation);
    }

    public ThreadTeam Team { get; }

    public GramMatrices Gram { get; }

    public void Dispose()
    {
        Gram.Dispose();
        Team.Dispose();
    }
}
