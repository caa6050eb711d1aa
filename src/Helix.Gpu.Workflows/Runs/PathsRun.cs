using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Runs;

internal static class PathsRun
{
    public static PathsResult Run(Trials trials, string label, string pathSource, PathsSettings settings, Call call)
    {
        using var input = new AnalysisInput(trials, label, settings, call);
        var labels = input.Labelled.Labels!;
        var windows = input.Labelled.Windows;
        var paths = Read(pathSource, trials.Recording, windows, call);
        using var held = CompareRun.Fingerprints(input);
        var options = settings.As<CompareSettings>().ToAnalysisOptions(held.Compute);
        var comparison = CompareRun.Compare(held.Fingerprints, labels, options, call);
        var measured = Measure(comparison, labels, paths, options, call);
        return new(input.Describe(held), measured, windows.Rows) { Warnings = call.Warnings };
    }

    /// <summary>A path for each window, from a table or from a series in the recording.</summary>
    public static PathPoint[][] Read(string source, Recording recording, TrialSelection windows, Call call)
    {
        var text = recording.Settings.ToSourceOptions(call).Text;
        var paths = PathReader.Read(source, recording.Path, windows, text, call.Warn);
        return Array.ConvertAll(paths, path => Array.ConvertAll(path, point => new PathPoint(point.X, point.Y)));
    }

    public static PathComparison Measure(Comparison comparison, Labels labels, PathPoint[][] paths, AnalysisOptions options, Call call) =>
        call.Analyse("Measuring paths", options, staged => PathComparison.Of(comparison, labels, paths, staged));
}
