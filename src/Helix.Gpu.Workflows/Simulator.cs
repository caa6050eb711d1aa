using Helix.Gpu.IO.Formats.Nwb;
using Helix.Gpu.IO.Formats.TrialFiles;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Simulation;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Summaries;

namespace Helix.Gpu.Workflows;

/// <summary>Random spikes: trials with partial, shifted and jittered helices, or a continuous recording with sequences.</summary>
public static class Simulator
{
    /// <summary>
    /// Writes a trial file, whose label column is condition, from 1.
    /// With <see cref="SimulateSettings.Sequences"/> it writes a continuous recording, and what was planted in it.
    /// </summary>
    /// <param name="output">The file.</param>
    /// <param name="settings">Null for 75 trials of 100 neurons in three conditions.</param>
    /// <exception cref="HelixInputException">The settings do not fit together, or the output may not be written.</exception>
    public static SimulateResult Write(string output, SimulateSettings? settings = null)
    {
        settings ??= new();
        using var culture = new InvariantCulture();
        var call = new Call("simulate", settings, earlier: null);
        var result = settings.Sequences is null ? WriteTrials(output, settings, call) : WriteRecording(output, settings, call);
        return result with { Output = output, Data = ResultData.Written(output) };
    }

    private static SimulateResult WriteTrials(string output, SimulateSettings settings, Call call)
    {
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
        };
    }

    private static SimulateResult WriteRecording(string output, SimulateSettings settings, Call call)
    {
        var recipe = settings.ToRecipe();
        var provenance = Provenance.Of(call);
        provenance["synthetic"] = true;
        provenance["length"] = recipe.Length;

        using var file = new PendingFile(new(output, [], settings.Force, call.Cancellation));
        using var stage = call.Begin("Simulating");
        var simulator = new SequenceSimulator(recipe);
        long spikes = SimulatedRecordingWriter.Write(file, simulator, provenance.ToJsonString(), stage.Report, call.Cancellation);
        file.Commit();
        return new()
        {
            NeuronCount = recipe.Neurons,
            SpikeCount = spikes,
            SequenceCount = recipe.Sequences,
            EventCount = simulator.Planted.Sum(sequence => sequence.Events.Length),
        };
    }

    private static string Describe(IReadOnlyList<PlantedHelix> condition) =>
        string.Join(',', condition.Select(planted => $"{planted.Helix}@{planted.Shift}"));
}
