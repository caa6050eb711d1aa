using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Runs;

internal static class PathsRun
{
    /// <summary>One test over all the recordings. They are measured one after another, so only one's fingerprints are held at a time.</summary>
    public static PathsResult Run(IReadOnlyList<(Trials Trials, string Paths, Call Call)> recordings, string label, PathsSettings settings)
    {
        RefuseRepeats(recordings.Select(each => each.Trials));
        PathsResult[] parts = [.. recordings.Select((each, at) => Alone(each.Trials, label, each.Paths, at, settings, each.Call))];
        var last = recordings[^1].Call;
        var options = new AnalysisOptions { Compute = new() { OnWarning = last.Warn }, Alpha = settings.As<ContrastSettings>().Alpha };
        var pooled = PathComparison.Pool([.. parts.Select(part => part.Comparison)], options);
        return new(Together(parts), pooled, Array.ConvertAll(parts, part => part.MisclusteredRows))
        {
            Warnings = [.. recordings.SelectMany(each => each.Call.Warnings).Distinct()],
        };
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

    private static PathsResult Alone(Trials trials, string label, string pathSource, int recording, PathsSettings settings, Call call)
    {
        using var input = new AnalysisInput(trials, label, settings, call);
        var labels = input.Labelled.Labels!;
        var windows = input.Labelled.Windows;
        var paths = Read(pathSource, trials.Recording, windows, call);
        using var held = CompareRun.Fingerprints(input);

        // Only the clusters are needed, and not the test of the labels.
        var options = settings.As<CompareSettings>().ToAnalysisOptions(held.Compute) with { Clusters = labels.Count };
        var comparison = CompareRun.Compare(held.Fingerprints, labels: null, options, call);
        PathComparison Test(CompareOptions staged) => PathComparison.OfRecording(comparison, labels, paths, recording, staged);
        var measured = input.Advice.Around(() => call.Analyse("Measuring paths", options, Test));
        return new(input.Describe(held), measured, windows.Rows);
    }

    private static AnalysedTrials Together(PathsResult[] parts) => parts.Length == 1 ? parts[0].Analysed : parts[0].Analysed with
    {
        TrialCount = parts.Sum(part => part.TrialCount),
        NeuronCount = parts.Sum(part => part.NeuronCount),
        Labels = [.. parts.SelectMany(part => part.Labels!).Distinct()],
        Unlabelled = parts.Sum(part => part.UnlabelledTrials),
        Run = null,
    };

    /// <summary>A trial that is pooled twice would count as twice the evidence.</summary>
    private static void RefuseRepeats(IEnumerable<Trials> recordings)
    {
        var seen = new HashSet<(object Source, long Row, double Start)>();
        foreach (var trials in recordings)
        {
            string path = trials.Recording.Path;
            object source = Path.Exists(path) ? Path.GetFullPath(path) : trials.Recording;
            var rows = trials.Chosen ?? Enumerable.Range(0, trials.Windows.Count);
            (object, long, double)[] own = [.. rows.Select(row => (source, trials.Windows.Rows[row], trials.Windows.WindowOf(row).Start))];
            if (seen.Overlaps(own))
            {
                throw new HelixInputException($"The trials of {path} are given twice. Pool each recording once.");
            }

            seen.UnionWith(own);
        }
    }
}
