using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.Results.Storage;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Arrays;

/// <summary>Values under a dataset's path, row by row.</summary>
/// <param name="Name">Such as "trials/start".</param>
/// <param name="Values">Nothing else uses them.</param>
/// <param name="Shape">Null for one dimension.</param>
internal sealed record NamedArray(string Name, Array Values, long[]? Shape = null);

/// <summary>Arrays for a caller who wants every result in them, also those whose command writes no HDF5 file.</summary>
internal static class ResultArrays
{
    /// <summary>What a result's own datasets lack.</summary>
    /// <param name="result">Of any call.</param>
    /// <param name="trials">Null unless it came from one choice of trials.</param>
    /// <param name="label">The call's.</param>
    public static List<NamedArray> Beside(Result result, Trials? trials, string? label)
    {
        List<NamedArray> arrays = trials is null || result.Data.Names.Contains("trials/row") ? [] : Tables(trials, label);
        if (result is DecodeResult decoded)
        {
            string[] labels = [.. decoded.Labels!];
            arrays.Add(new("predicted", decoded.Predicted.Select(index => index < 0 ? "" : labels[index]).ToArray()));
            arrays.Add(new("confusion", decoded.Confusion.SelectMany(row => row).ToArray(), [labels.Length, labels.Length]));
        }
        else if (result is TraceResult traced)
        {
            arrays.AddRange(traced.Spikes is { } spikes ? TracedColumns(spikes) : SavedResult.Open(traced.Output!).Further);
        }

        return arrays;
    }

    /// <summary>The columns of the neurons, and of the windows that have the label, under the names that a result file gives them.</summary>
    public static List<NamedArray> Tables(Trials trials, string? label)
    {
        // The call that asked has given the warnings about the labels.
        var quiet = new Call("trials", new OpenSettings(), earlier: null);
        var windows = trials.Count == 0 ? new([], [], [], new(trials.Recording.Path, 0)) : new TrialLabels(trials, label, quiet).Windows;
        using var writer = new ResultWriter(new MemoryTarget(Resources.Of(new())), "", [], trials.Ids, windows, spikeCounts: null);
        if (trials.NeuronColumns is { } columns)
        {
            writer.Add(columns);
        }

        var tables = writer.Commit("", default);
        return [.. tables.Names.Where(name => name != "helices").Select(name => new NamedArray(name, tables.Values(name)))];
    }

    private static IEnumerable<NamedArray> TracedColumns(IReadOnlyList<HelixSpike> spikes)
    {
        yield return new("trial", spikes.Select(spike => spike.Trial).ToArray());
        yield return new("neuron", spikes.Select(spike => spike.Neuron).ToArray());
        yield return new("time", spikes.Select(spike => spike.Time).ToArray());
        yield return new("helix", spikes.Select(spike => (long)spike.Helix).ToArray());
        yield return new("residual", spikes.Select(spike => spike.Residual).ToArray());
        if (spikes is [{ TimeInTrial: not null }, ..])
        {
            yield return new(TrialWindows.TimeInTrial, spikes.Select(spike => spike.TimeInTrial!.Value).ToArray());
        }
    }
}
