using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Surrogates;

namespace Helix.Gpu.Backends;

/// <summary>One device's plan for one job. Making it is cheap; the first session builds its tables.</summary>
internal interface IBackend : IDisposable
{
    /// <summary>The device as <see cref="TransformOptions.Device"/> names it, then any detail.</summary>
    string Device { get; }

    /// <summary>The kernel that runs; never Auto.</summary>
    TransformKernel Kernel { get; }

    BatchShape Preferred { get; }

    /// <summary>How many sessions a device runs side by side; null where each is simply a host thread.</summary>
    int? Streams => null;

    /// <summary>How many devices share the batches.</summary>
    int Devices => 1;

    /// <summary>Host memory for the plan and for this many sessions.</summary>
    long HostBytes(int sessions, int threadsEach);

    ISession OpenSession(int threads);

    ISurrogateCounter OpenCounter(int threads);

    /// <summary>Null if its sessions need the spikes themselves, as all but the plain CPU's do.</summary>
    Cpu.WindowSums? OpenWindowSums(Window[] windows, bool byNeuron, int threads) => null;
}

/// <summary>The working memory and threads for one batch at a time. Sessions of a back end run side by side.</summary>
internal interface ISession : IDisposable
{
    /// <summary>
    /// Fills the batch's rows and spike counts. Spikes outside a trial's window are left out.
    /// A row's bits depend on that trial and the job alone, not on its neighbours, the pieces or the threads.
    /// </summary>
    void Transform(TrialBatch batch);
}

/// <summary>The size of a batch.</summary>
/// <param name="Trials">At most this many trials,</param>
/// <param name="Spikes">and at most this many spikes in memory at once.</param>
/// <param name="TrialStep">A multiple of this many trials leaves no SIMD lane idle.</param>
/// <param name="SharesSpikes">A spike that neighbouring trials share counts once.</param>
internal readonly record struct BatchShape(int Trials, int Spikes, int TrialStep = 1, bool SharesSpikes = false);
