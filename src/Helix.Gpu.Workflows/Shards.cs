using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Runs;

namespace Helix.Gpu.Workflows;

/// <summary>Jobs that are split with <see cref="TransformSettings.Shard"/>.</summary>
public static class Shards
{
    /// <summary>The most shards that a job can have.</summary>
    public static int Most => Shard.Most;

    /// <summary>Joins all the shards of a job into the result that one run would have given.</summary>
    /// <param name="parts">In any order.</param>
    /// <param name="output">The fingerprint file to write.</param>
    /// <param name="settings">Null to keep the parts.</param>
    /// <returns>A <see cref="SignificanceResult"/> if the parts are.</returns>
    /// <exception cref="HelixInputException">A part is missing, repeated, or of another job.</exception>
    public static TransformResult Merge(IReadOnlyList<string> parts, string output, MergeSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(parts);
        settings ??= new();
        using var culture = new InvariantCulture();
        return MergeRun.Run(parts, output, settings, new("merge", settings, earlier: null));
    }

    /// <summary>Finds now, without reading any spikes, what would fail a job after hours in a queue.</summary>
    /// <param name="inputs">The recording's paths.</param>
    /// <param name="trials">The job's choice of trials.</param>
    /// <param name="settings">The job's, with the output of the whole.</param>
    /// <returns>The output's absolute path, with every link followed.</returns>
    /// <exception cref="HelixInputException">Options do not go together, an input is missing, or the output may not be written.</exception>
    public static string Check(IReadOnlyList<string> inputs, TrialSettings trials, TransformSettings settings)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        ArgumentNullException.ThrowIfNull(trials);
        ArgumentNullException.ThrowIfNull(settings);
        trials.Check();
        (settings as SignificanceSettings)?.CheckNull(isSharded: true);

        // The job runs on another machine, so what this one lacks is no cause for a warning.
        var silent = new Call("check", new OpenSettings(), earlier: null);
        var job = new TransformJob(Limits.Neurons, settings.ToEngineOptions(silent, Limits.Neurons));
        (settings as SignificanceSettings)?.ToAnalysisOptions().Extend(job);
        if (inputs.FirstOrDefault(path => !Path.Exists(path)) is { } missing)
        {
            throw new HelixInputException($"{missing} does not exist. Check the path.");
        }

        return settings.CheckOutput(inputs)?.Resolved ?? throw new HelixInputException($"Shards are joined in a file. Give {OptionName.Output}.");
    }
}
