using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Sampling;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Surrogates;

/// <summary>A spike's bin under the jitter null. Its phase is drawn as (Start + bits·Width)/2⁶⁴ turns, from 32 random bits.</summary>
internal readonly record struct JitterBin(long Position, long Start, long Width) : IComparable<JitterBin>
{
    public int CompareTo(JitterBin other) => (Position, Start, Width).CompareTo((other.Position, other.Start, other.Width));
}

/// <summary>All that a back end needs to draw one trial's surrogates. It is loaded again for each trial.</summary>
internal sealed unsafe class TrialNull : IDisposable
{
    public const int BytesPerJitteredSpike = 24;

    private const int MostSpikes = 1 << 29;

    private readonly TransformJob job;
    private readonly ThreadTeam team = new(1);
    private readonly TrialSummer<float> summer;
    private readonly NativeBuffer sums;
    private NativeBuffer? bins;

    public TrialNull(TransformJob job, SurrogateJob surrogates)
    {
        this.job = job;
        Surrogates = surrogates;
        summer = new(job, SimdKernels<float>.Of(null), team);
        sums = NativeBuffer.Zeroed(Bytes(job) / 2);
    }

    public SurrogateJob Surrogates { get; }

    public NullModel Null => Surrogates.Null;

    public bool HasPhases => job.Harmonic > 0;

    public long Key { get; private set; }

    public int Spikes { get; private set; }

    /// <summary>s_y, padded with zeros to whole registers.</summary>
    public ComplexValue<float>* Sums => sums.As<ComplexValue<float>>();

    /// <summary>Sorted, so that the order in which a file stores its spikes does not matter.</summary>
    public JitterBin* Bins => bins!.As<JitterBin>();

    /// <summary>What the null draws from, as a device takes it: the sums, the bins, or nothing.</summary>
    public ReadOnlySpan<long> Source => Null switch
    {
        NullModel.Shift or NullModel.Relabel => new(Sums, job.Neurons),
        NullModel.Jitter => new(Bins, 3 * Spikes),
        _ => [],
    };

    /// <summary>The root mean square of |μ_k| over all helices.</summary>
    public double TypicalMagnitude { get; private set; }

    public static long Bytes(TransformJob job) => 16 * RowBuffers<float>.Stride(job.Neurons);

    public void Load(TrialBatch batch, int trial)
    {
        long spikes = summer.Sum(batch, trial, 1, Sums);
        if (spikes > MostSpikes && Null is not (NullModel.Shift or NullModel.Relabel))
        {
            throw new HelixInputException(
                $"Trial {batch.First + trial} has {spikes:N0} spikes; this null takes up to {MostSpikes:N0}. "
                + $"Use {OptionName.Null.SetTo("shift", "NullModel.Shift")}.");
        }

        Spikes = (int)Math.Min(spikes, MostSpikes);
        Key = (long)new SeededRandom(Surrogates.Seed, batch.SourceRow(trial)).NextBits();
        TypicalMagnitude = Math.Sqrt(Energy()) / job.Neurons;
        if (Null == NullModel.Jitter)
        {
            LoadBins(batch, trial);
        }
    }

    /// <summary>What a surrogate's |μ*| must reach to count against this one. More slacks move it down.</summary>
    [MethodImpl(Inline)]
    public double Reach(Complex observed, double slacks = 1) =>
        SurrogateJob.Reach(Math.Sqrt(observed.Real * observed.Real + observed.Imaginary * observed.Imaginary), TypicalMagnitude, slacks);

    public void Dispose()
    {
        summer.Dispose();
        team.Dispose();
        sums.Dispose();
        bins?.Dispose();
    }

    [MethodImpl(Hot)]
    private double Energy()
    {
        double energy = 0;
        foreach (float part in new Span<float>(Sums, 2 * job.Neurons))
        {
            energy += (double)part * part;
        }

        return energy;
    }

    [MethodImpl(Hot)]
    private void LoadBins(TrialBatch batch, int trial)
    {
        var window = batch.Windows[trial];
        var next = NativeBuffer.Reserve<JitterBin>(ref bins, Spikes);
        double width = Surrogates.JitterSeconds, rate = job.Harmonic / window.Length;
        for (int piece = 0; piece < batch.Pieces; piece++)
        {
            var spikes = batch.Spikes(trial, piece);
            for (int spike = 0; spike < spikes.Count; spike++)
            {
                if (window.Contains(spikes.Times[spike]))
                {
                    // Bins have the windows' rule for edges. The last one ends with the window.
                    double start = Math.Max(0, Math.Floor((spikes.Times[spike] - window.FirstInside) / width)) * width;
                    double turns = start * rate;
                    long fixedStart = (long)((turns - Math.Round(turns)) * (1L << 62)) << 2;
                    long fixedWidth = (long)(Math.Min(width, window.Length - start) * rate * (1L << 32));
                    *next++ = new(spikes.Positions[spike], fixedStart, fixedWidth);
                }
            }
        }

        new Span<JitterBin>(Bins, Spikes).Sort();
    }
}
