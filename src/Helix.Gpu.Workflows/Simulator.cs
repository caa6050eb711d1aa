using Helix.Gpu.IO.Formats.TrialFiles;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Simulation;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Summaries;

namespace Helix.Gpu.Workflows;

/// <summary>Synthetic trials: random spikes with partial, shifted and jittered helices.</summary>
public static class Simulator
{
    /// <summary>Writes a trial file. Its label column is condition, from 1.</summary>
    /// <param name="output">The file.</param>
    /// <param name="settings">Null for 75 trials of 100 neurons in three conditions.</param>
    /// <exception cref="HelixInputException">A helix does not exist, or the output may not be written.</exception>
    public static SimulateResult Write(string output, SimulateSettings? settings = null)
    {
        settings ??= new();
        using var culture = new InvariantCulture();
        var call = new Call("simulate", settings, earlier: null);
        var simulator = settings.ToSimulator();
        var provenance = Provenance.Of(call);
        provenance["synthetic"] = true;
        provenance["conditions"] = Json.Array(simulator.Conditions.Select(Describe));

        using var file = new PendingFile(new(output, [], settings.Force, call.Cancellation));
        using var stage = call.Begin("Simulating");
        long spikes = SimulationWriter.Write(file, simulator, provenance.ToJsonString(), stage.Report, call.Cancellation);
        file.Commit();
        return new()
        {
            TrialCount = simulator.Trials,
            NeuronCount = simulator.Neurons,
            SpikeCount = spikes,
            ConditionCount = simulator.Conditions.Count,
            Output = output,
            Data = ResultData.Written(output),
        };
    }

    private static string Describe(IReadOnlyList<PlantedHelix> condition) =>
        string.Join(',', condition.Select(planted => $"{planted.Helix}@{planted.Shift}"));
}
