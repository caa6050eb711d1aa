using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Simulation;

namespace Helix.Gpu.IO.Formats.Nwb;

/// <summary>Streams a simulated recording, neuron by neuron, into a units table like NWB's, with the planted truth beside it.</summary>
internal static class SimulatedRecordingWriter
{
    public const string FormatName = "helix-simulated-recording";
    public const string DurationPath = "planted_duration";
    private const int Step = 1 << 16;

    /// <summary>Returns the number of spikes. They are drawn twice, since their number sets the file's layout.</summary>
    public static long Write(
        PendingFile file, SequenceSimulator simulator, string provenance, Action<double> progress, CancellationToken cancellation)
    {
        long[] ends = CountSpikes(simulator, share => progress(share / 2), cancellation);
        long total = ends[^1];
        var output = new Hdf5Output(file, FormatName, new LargeDataset("units/spike_times", ElementType.Float64, total));
        double[] times = new double[Step];
        long written = 0;
        int held = 0;
        for (int neuron = 1; neuron <= ends.Length; neuron++)
        {
            foreach (double time in simulator.Spikes(neuron))
            {
                times[held++] = time;
                if (held == Step || written + held == total)
                {
                    cancellation.ThrowIfCancellationRequested();
                    output.Write(0, written, MemoryMarshal.AsBytes(times.AsSpan(0, held)));
                    written += held;
                    held = 0;
                    progress(0.5 + 0.5 * written / total);
                }
            }
        }

        var datasets = Truth(simulator);
        datasets["units/id"] = Enumerable.Range(1, ends.Length).ToArray();
        datasets["units/spike_times_index"] = ends;
        output.Complete(provenance, datasets);
        return total;
    }

    /// <summary>Where each neuron's spikes end.</summary>
    private static long[] CountSpikes(SequenceSimulator simulator, Action<double> progress, CancellationToken cancellation)
    {
        long[] ends = new long[simulator.Recipe.Neurons];
        long count = 0;
        for (int row = 0; row < ends.Length; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (double _ in simulator.Spikes(row + 1))
            {
                if (++count % Step == 0)
                {
                    cancellation.ThrowIfCancellationRequested();
                    progress((double)row / ends.Length);
                }
            }

            ends[row] = count;
        }

        return ends;
    }

    private static Dictionary<string, Array> Truth(SequenceSimulator simulator)
    {
        var planted = simulator.Planted;
        var members = planted.SelectMany(sequence => sequence.Members);
        return new()
        {
            [DurationPath] = Enumerable.Repeat(simulator.Recipe.Duration, planted.Count).ToArray(),
            ["planted_members/sequence"] = planted.SelectMany((sequence, at) => Enumerable.Repeat(at, sequence.Members.Length)).ToArray(),
            ["planted_members/neuron"] = members.Select(member => member.Neuron).ToArray(),
            ["planted_members/lag"] = members.Select(member => member.Lag).ToArray(),
            ["planted_events/sequence"] = planted.SelectMany((sequence, at) => Enumerable.Repeat(at, sequence.Events.Length)).ToArray(),
            ["planted_events/time"] = planted.SelectMany(sequence => sequence.Events).ToArray(),
        };
    }
}
