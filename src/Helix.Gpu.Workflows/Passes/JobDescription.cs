using System.Text.Json.Nodes;
using Helix.Gpu.IO.Formats.Arrays;
using Helix.Gpu.IO.Results.Parts;
using Helix.Gpu.Messages;
using Helix.Gpu.Workflows.Settings;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>What a whole job's result depends on. Shards and journals store it, and a message names its keys: "done with another …".</summary>
internal static class JobDescription
{
    /// <param name="plan">Of all trials.</param>
    /// <param name="files">A hash of the input's files.</param>
    /// <param name="further">What else the result depends on.</param>
    public static JsonObject Of(TransformPlan plan, string files, JsonObject? further)
    {
        var windows = plan.Experiment.Trials;
        var choice = plan.Trials.Settings;
        var job = plan.Job;
        var identity = new JsonObject
        {
            ["version of Helix"] = FrontEnd.Version,
            ["command"] = plan.Call.Command,
            ["input"] = files + (plan.Experiment.Recording as ArrayRecording)?.Hash(),
            ["choice of trials or windows"] = JobIdentity.Hash(windows.Starts) + JobIdentity.Hash(windows.Stops) + JobIdentity.Hash(windows.Rows),
            ["choice of neurons"] = JobIdentity.Hash(plan.Experiment.Neurons.Ids),
            ["--helices"] = job.Chosen is null ? null : JobIdentity.Hash(job.Chosen),
            ["--harmonic"] = job.Harmonic,
            ["--precision"] = OptionText.Of(job.Precision),
            ["--kernel"] = OptionText.Of(job.Kernel),
            ["--events"] = plan.TakesBursts ? $"({choice.BurstSigma}, {choice.BurstThreshold})" : null,
        };
        foreach (var (name, value) in plan.Trials.Recording.Settings.Given.With(OptionName.MemoryBytes, null).All)
        {
            identity[name.Flag] = OptionText.Of(value);
        }

        foreach (var (key, value) in further ?? [])
        {
            identity[key] = value?.DeepClone();
        }

        return identity;
    }
}
