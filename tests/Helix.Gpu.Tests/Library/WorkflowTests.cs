using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Helix.Gpu.Cli;
using Helix.Gpu.Tests.Support;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Tests.Library;

public sealed class WorkflowTests : CommandTest
{
    private const string Label = "condition";

    [Fact]
    public void TheCommandLineSeesNoInternals()
    {
        string commandLine = typeof(HelixApp).Assembly.GetName().Name!;
        Type[] oneOfEachLibrary = [typeof(Recording), typeof(TimeUnit), typeof(HelixPlan), typeof(Analysis.Labels), typeof(Report.Findings)];
        var friends = oneOfEachLibrary.SelectMany(type => type.Assembly.GetCustomAttributes<InternalsVisibleToAttribute>());
        Assert.DoesNotContain(commandLine, friends.Select(friend => friend.AssemblyName));
    }

    [Fact]
    public void EachMethodGivesItsCommandsSummaryAndDatasets()
    {
        using var recording = Recording.Open(Repository.Sample);
        var trials = recording.Trials(new() { Window = (0, 0.9) });
        AssertSameAs(trials.Transform(new() { Precision = Precision.Double }), "transform", "--precision", "double", "-o", Output);
        AssertSameAs(trials.Significance(new() { Surrogates = 50, Seed = 3 }), "significance", "--surrogates", 50, "--seed", 3, "-o", Output);
        AssertSameAs(trials.Compare(Label), "compare", "--label", Label, "-o", Output);
        AssertSameAs(trials.Contrast(Label), "contrast", "--label", Label, "-o", Output);
        AssertSameAs(trials.Decode(Label, new() { Top = 2 }), "decode", "--label", Label, "--top", 2);
    }

    [Fact]
    public void ArraysGiveTheDirectSum()
    {
        double[] times = [250, 500, 750, 1250];
        long[] ids = [30, 20, 10, 10];
        using var recording = Recording.Of(times, ids, new() { TimeUnit = TimeUnit.Milliseconds });
        var trials = recording.Trials(new() { Starts = [0, 1], Stops = [1, 2], Neurons = [10, 20, 30, 40] });
        var mu = trials.Transform(new() { Helices = [1, 4] }).Data.Read<Complex>("mu").ToArray();
        Patterns.AssertClose([0.75, -0.25, -0.25, new(0, 0.25)], mu, 1e-6);
    }

    [Fact]
    public void TrainsKeepSilentNeuronsAndTakeLabelsFromArrays()
    {
        double[] starts = [.. Enumerable.Range(0, 20).Select(trial => (double)trial)];
        bool[] isLate = [.. starts.Select(start => start % 2 == 1)];
        double[] train = [.. starts.Select((start, trial) => start + (isLate[trial] ? 0.7 : 0.2) + trial / 1000.0)];
        using var recording = Recording.Of([train, [], []]);
        var trials = recording.Trials(new() { Starts = starts, Window = (0, 1), Columns = new Dictionary<string, Array> { ["late"] = isLate } });
        var decoded = trials.Decode("late");
        Assert.Equal([1, 2, 3], trials.NeuronIds);
        Assert.Equal(["false", "true"], decoded.Labels);
        Assert.Equal(1, decoded.Accuracy);
    }

    [Fact]
    public void SavedWorkIsNotTakenForThatOfOtherArrays()
    {
        TransformResult Resume(double time)
        {
            using var recording = Recording.Of([[time]]);
            return recording.Trials(new() { Window = (0, 1) }).Transform(new() { Output = Output, Resume = true });
        }

        Assert.Equal(1, Resume(0.25).Mu.Span[0].Imaginary, 5);
        Assert.Equal(1, Resume(0.25).ResumedTrials);
        Assert.Equal(-1, Resume(0.75).Mu.Span[0].Imaginary, 5);
    }

    [Fact]
    public void ShardsMergeIntoTheWholeResult()
    {
        using var recording = Recording.Open(Repository.Sample);
        var trials = recording.Trials();
        var settings = new SignificanceSettings { Surrogates = 20 };
        string[] parts = [In("0.h5"), In("1.h5")];
        trials.Significance(settings with { Shard = (0, 2), Output = parts[0] });
        trials.Significance(settings with { Shard = (1, 2), Output = parts[1] });

        var merged = Assert.IsType<SignificanceResult>(Shards.Merge(parts, Output));
        var whole = trials.Significance(settings);
        Assert.Equal(whole.P.ToArray(), merged.P.ToArray());
        Assert.Equal((whole.Significant, whole.Run.SpikeCount), (merged.Significant, merged.Run.SpikeCount));
    }

    [Fact]
    public void ARemedyIsSpeltAsItsCallerWouldTypeIt()
    {
        AssertTransformRefused("--time-unit samples needs --sample-rate HZ", Repository.Sample, "--time-unit", "samples");
        using var recording = Recording.Open(Repository.Sample, new() { TimeUnit = TimeUnit.Samples });
        Assert.Equal("TimeUnit = TimeUnit.Samples needs SampleRate.", Assert.Throws<HelixInputException>(() => recording.Trials()).Message);
        Assert.StartsWith("Folds is '1'", Assert.Throws<HelixInputException>(() => new AnalyzeSettings { Folds = 1 }).Message, StringComparison.Ordinal);
        Assert.Throws<HelixInputException>(() => new SignificanceSettings { Alpha = double.NaN });
    }

    [Fact]
    public void NoLibraryMessageHoldsAFlag()
    {
        string[] libraries = ["Helix.Gpu", "Helix.Gpu.IO", "Helix.Gpu.Analysis", "Helix.Gpu.Report", "Helix.Gpu.Workflows"];
        var lines = libraries
            .SelectMany(name => Directory.EnumerateFiles(Path.Combine(Repository.Root, "src", name), "*.cs", SearchOption.AllDirectories))
            .SelectMany(File.ReadLines);
        Assert.DoesNotContain(lines, line => System.Text.RegularExpressions.Regex.IsMatch(line, "\"[^\"]* --[a-z]"));
    }

    [Fact]
    public void WarningsProgressAndCancellationPassThroughTheSettings()
    {
        List<string> warnings = [];
        List<StageProgress> progress = [];
        int[] ids = [5];
        using var recording = Recording.Of(new[] { 0.5 }, ids, new() { OnWarning = warnings.Add });
        var trials = recording.Trials(new() { Window = (0, 1) });
        var result = trials.Transform(new() { OnProgress = progress.Add, Threads = 1 });
        Assert.Contains("name any others with Neurons", Assert.Single(warnings), StringComparison.Ordinal);
        Assert.Equal(warnings, result.Warnings);
        Assert.Equal(new("Transforming", 1), progress[^1]);

        Assert.ThrowsAny<OperationCanceledException>(() => trials.Transform(new() { Output = Output, Cancellation = new(canceled: true) }));
        Assert.Empty(Directory.GetFileSystemEntries(Folder));
    }

    [Fact]
    public void NoCallChangesTheTrials()
    {
        using var recording = Recording.Open(Repository.Sample);
        var trials = recording.Trials();
        var before = trials.Transform().Mu.ToArray();
        trials.Transform(new() { Shard = (1, 3), Harmonic = 2 });
        var report = trials.Analyze(Label);
        Assert.Equal(before, trials.Transform().Mu.ToArray());
        Assert.Equal(before, report.Data.Read<ComplexSingle>("mu").ToArray());
        Assert.Contains("<img", report.Html, StringComparison.Ordinal);
    }

    [Fact]
    public void AResultOutlivesItsRecordingButNotItsFile()
    {
        var recording = Recording.Open(Repository.Sample);
        var trials = recording.Trials();
        var written = trials.Transform(new() { Output = Output });
        var traced = trials.Trace(new() { Helices = [2] });
        recording.Dispose();
        Assert.Throws<ObjectDisposedException>(() => trials.Transform());
        Assert.Equal(75 * 100, written.Mu.Length);
        Assert.Equal(traced.TracedSpikes, traced.Spikes!.Count);

        Run("transform", Repository.Sample, "--helices", 1, "-o", Output);
        Assert.Contains("has been changed", Assert.Throws<HelixInputException>(() => written.Helices).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void TheCallersCultureChangesNoLabelAndNoFile()
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        var usual = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = commas;
        try
        {
            double[] contrasts = [.. Enumerable.Range(0, 75).Select(trial => trial % 2 == 0 ? 0.5 : 0.25)];
            using var recording = Recording.Open(Repository.Sample);
            var trials = recording.Trials(new() { Columns = new Dictionary<string, Array> { ["contrast"] = contrasts } });
            trials.Trace(new() { Helices = [2], Output = In("spikes.csv") });
            Assert.Equal(["0.25", "0.5"], trials.Compare("contrast").Labels);
            Assert.All(File.ReadLines(In("spikes.csv")), line => Assert.Equal(5, line.Split(',').Length));
            Assert.Same(commas, CultureInfo.CurrentCulture);
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    private static Array Values(ResultData data, string name) =>
        name == "mu" ? data.Read<Complex>(name).ToArray() : name == "labels" ? data.Read<string>(name).ToArray() : data.Read<double>(name).ToArray();

    private void AssertSameAs(Result result, string command, params object[] options)
    {
        var printed = Run([command, Repository.Sample, "--window", "0:0.9", .. options]);
        Assert.Equal(printed.ToJsonString(), JsonNode.Parse(result.ToJson())!.ToJsonString());
        if (options.Contains("-o"))
        {
            var written = ResultData.Open(Output);
            Assert.Equal(written.Format, result.Data.Format);
            Assert.Equal(written.Names, result.Data.Names);
            Assert.All(written.Names, name => Assert.Equal(written.Shape(name), result.Data.Shape(name)));
            Assert.All(written.Names, name => Assert.Equal(Values(written, name), Values(result.Data, name)));
        }
    }
}
