using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Simulation;

namespace Helix.Gpu.IO.Formats.TrialFiles;

/// <summary>Streams simulated trials into a trial file.</summary>
internal static class SimulationWriter
{
    private const int Step = 1 << 16;

    /// <summary>Returns the number of spikes.</summary>
    public static long Write(PendingFile file, PatternSimulator simulator, string provenance, Action<double> progress, CancellationToken cancellation)
    {
        int trials = simulator.Trials;
        long[] offsets = new long[trials + 1];
        for (int trial = 0; trial < trials; trial++)
        {
            cancellation.ThrowIfCancellationRequested();
            offsets[trial + 1] = offsets[trial] + simulator.SpikeCount(trial);
        }

        long total = offsets[^1], written = 0;
        var output = new Hdf5Output(
            file, TrialFile.FormatName, new("spikes/time", ElementType.Float64, total), new("spikes/neuron", ElementType.Int32, total));
        double[] times = new double[Step];
        int[] neurons = new int[Step];
        int held = 0;
        foreach (var spike in Enumerable.Range(0, trials).SelectMany(simulator.Spikes))
        {
            (times[held], neurons[held]) = spike;
            if (++held == Step || written + held == total)
            {
                cancellation.ThrowIfCancellationRequested();
                output.Write(0, written, MemoryMarshal.AsBytes(times.AsSpan(0, held)));
                output.Write(1, written, MemoryMarshal.AsBytes(neurons.AsSpan(0, held)));
                written += held;
                held = 0;
                progress((double)written / total);
            }
        }

        int[] all = [.. Enumerable.Range(0, trials)];
        output.Complete(provenance, new Dictionary<string, Array>
        {
            ["neurons/id"] = Enumerable.Range(1, simulator.Neurons).ToArray(),
            ["trials/offset"] = offsets,
            ["trials/start"] = Array.ConvertAll(all, trial => simulator.WindowOf(trial).Start),
            ["trials/stop"] = Array.ConvertAll(all, trial => simulator.WindowOf(trial).Stop),
            ["trials/condition"] = Array.ConvertAll(all, trial => simulator.ConditionOf(trial) + 1),
        });
        return total;
    }
}
