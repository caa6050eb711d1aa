using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Recordings;

/// <summary>A recording's spikes in seconds. As they are read, it notes the neurons whose times are not finite or out of order.</summary>
internal sealed unsafe class SpikeTimes
{
    private const int Step = 1 << 14;

    // Nearly always so many spikes are finite and rise, which whole registers can tell.
    private const int Stretch = 64;

    private readonly RawRecording recording;
    private readonly NeuronIndex neurons;
    private readonly double ticksPerSecond;
    private readonly double offset;
    private readonly CancellationToken cancellation;
    private readonly SortedSet<long> notFinite = [], unordered = [];

    // The spike on one side of a cut between two reads, until the other side is read.
    private readonly Dictionary<long, (double Time, int Position)> edges = [];

    public SpikeTimes(RawRecording recording, NeuronIndex neurons, SourceOptions options)
    {
        this.recording = recording;
        cancellation = options.Cancellation;
        this.neurons = neurons;
        offset = options.TimeOffset;
        ticksPerSecond = TicksPerSecond(recording, options);
        if (recording.IsUnitAssumed && options is { TimeUnit: null, SampleRate: null })
        {
            string unit = ticksPerSecond == 1 ? "seconds" : "milliseconds";
            options.Warn(
                $"{recording.Path} does not state the unit of its times, so they are taken as {unit}. "
                + $"{OptionName.TimeUnit} says otherwise.");
        }
    }

    public SpikeReader OpenReader()
    {
        var read = OpenUnchecked();
        return (first, spikes) =>
        {
            read(first, spikes);
            Inspect(first, spikes);
        };
    }

    /// <summary>A reader that notes nothing.</summary>
    public SpikeReader OpenUnchecked()
    {
        var read = recording.OpenSpikes(neurons);
        return (first, spikes) =>
        {
            read(first, spikes);
            if (ticksPerSecond != 1 || offset != 0)
            {
                ToSeconds(spikes.TimeSpan);
            }
        };
    }

    /// <summary>The earliest and latest finite time of some spikes; not valid if there is none.</summary>
    public Window Range(long first, long end)
    {
        using var buffer = new NativeBuffer(12 * Step);
        var read = OpenReader();
        var range = new Window(double.PositiveInfinity, double.NegativeInfinity);
        for (; first < end; first += Step)
        {
            cancellation.ThrowIfCancellationRequested();
            var spikes = new SpikeSpan(buffer.As<double>(), buffer.As<int>() + 2 * Step, (int)Math.Min(Step, end - first));
            read(first, spikes);
            range = Widen(range, spikes.TimeSpan);
        }

        return range;
    }

    /// <summary>Call once the spikes have been read.</summary>
    public void Report(Action<string> warn)
    {
        if (notFinite.Count > 0)
        {
            warn($"Some spike times are NaN or infinite, and are left out: neuron {Wording.List(notFinite, 8)}.");
        }

        if (unordered.Count > 0)
        {
            warn(
                $"Spike times are out of order for neuron {Wording.List(unordered, 8)}. "
                + "They are used as they are; if the clock restarted, they are not on one clock.");
        }
    }

    private static double TicksPerSecond(RawRecording recording, SourceOptions options)
    {
        static string InSamples() => OptionName.TimeUnit.SetTo("samples", "TimeUnit.Samples");
        if (options.TimeUnit is TimeUnit.Seconds or TimeUnit.Milliseconds)
        {
            if (options.SampleRate is not null)
            {
                throw new HelixInputException($"{OptionName.SampleRate} belongs to {InSamples()}. Leave one out.");
            }

            return options.TimeUnit is TimeUnit.Seconds ? 1 : 1000;
        }

        if (options.SampleRate is { } rate && !recording.OwnUnitOutranksSampleRate)
        {
            return rate;
        }

        if (options is { TimeUnit: TimeUnit.Samples, SampleRate: null } && !recording.KnowsSampleRate)
        {
            throw new HelixInputException($"{InSamples()} needs {OptionName.SampleRate.Taking("HZ")}.");
        }

        return recording.TicksPerSecond ?? throw new HelixInputException(
            $"{recording.Path} gives its times in samples or an unknown unit, and no rate. "
            + $"Give {OptionName.SampleRate.Taking("HZ")}, or {OptionName.TimeUnit}.");
    }

    [MethodImpl(Hot)]
    private static Window Widen(Window range, ReadOnlySpan<double> times)
    {
        var (least, most) = range;
        foreach (double time in times)
        {
            (least, most) = double.IsFinite(time) ? (double.MinNative(least, time), double.MaxNative(most, time)) : (least, most);
        }

        return new(least, most);
    }

    // A division, as the sorters' own tools do: multiplying by 1/30000 rounds differently.
    [MethodImpl(Hot)]
    private void ToSeconds(Span<double> times)
    {
        foreach (ref var vector in MemoryMarshal.Cast<double, Vector<double>>(times))
        {
            vector = vector / new Vector<double>(ticksPerSecond) + new Vector<double>(offset);
        }

        foreach (ref double time in times[(times.Length & -Vector<double>.Count)..])
        {
            time = time / ticksPerSecond + offset;
        }
    }

    [MethodImpl(Hot)]
    private void Inspect(long first, SpikeSpan spikes)
    {
        double* times = spikes.Times;
        bool anyOrder = recording.Order == SpikeOrder.Any;
        for (int start = 0; start < spikes.Count; start += Stretch)
        {
            bool isPlain = start > 0 && start + Stretch <= spikes.Count && (anyOrder ? AreFinite(times + start) : Rise(times + start));
            for (int at = start; !isPlain && at < Math.Min(start + Stretch, spikes.Count); at++)
            {
                if (!double.IsFinite(times[at]))
                {
                    Note(notFinite, spikes.Positions[at]);
                }
                else if (at > 0 && !anyOrder)
                {
                    Compare((times[at - 1], spikes.Positions[at - 1]), (times[at], spikes.Positions[at]));
                }
            }
        }

        if (!anyOrder && spikes.Count > 0)
        {
            int last = spikes.Count - 1;
            MatchEdges(first, (times[0], spikes.Positions[0]), first + spikes.Count, (times[last], spikes.Positions[last]));
        }
    }

    [MethodImpl(Inline)]
    private static bool AreFinite(double* times)
    {
        Vector<double> zeros = default;
        for (var end = times + Stretch; times < end; times += 2 * Vector<double>.Count)
        {
            Vector<double> a = Vector.Load(times), b = Vector.Load(times + Vector<double>.Count);
            zeros |= (a - a) | (b - b);
        }

        return zeros == default;
    }

    /// <summary>From the time before them on. Between finite ends, times that rise are finite.</summary>
    [MethodImpl(Inline)]
    private static bool Rise(double* times)
    {
        var rises = Vector<long>.AllBitsSet;
        double* other = times + Vector<double>.Count;
        for (double* at = times; at < times + Stretch; at += 2 * Vector<double>.Count, other += 2 * Vector<double>.Count)
        {
            rises &= Vector.GreaterThanOrEqual(Vector.Load(at), Vector.Load(at - 1))
                & Vector.GreaterThanOrEqual(Vector.Load(other), Vector.Load(other - 1));
        }

        return rises == Vector<long>.AllBitsSet && double.IsFinite(times[0] + times[Stretch - 1]);
    }

    private void MatchEdges(long first, (double, int) head, long end, (double, int) tail)
    {
        lock (edges)
        {
            if (edges.Remove(first, out var before))
            {
                Compare(before, head);
            }
            else
            {
                edges[~first] = head;
            }

            if (edges.Remove(~end, out var after))
            {
                Compare(tail, after);
            }
            else
            {
                edges[end] = tail;
            }
        }
    }

    [MethodImpl(Inline)]
    private void Compare((double Time, int Position) before, (double Time, int Position) after)
    {
        if (after.Time < before.Time && (after.Position == before.Position || recording.Order == SpikeOrder.ByTime) && double.IsFinite(before.Time))
        {
            Note(unordered, after.Position);
        }
    }

    private void Note(SortedSet<long> ids, int position)
    {
        if (position == NeuronIndex.LeftOut)
        {
            return;
        }

        lock (ids)
        {
            ids.Add(neurons.Ids[position - 1]);
        }
    }
}
