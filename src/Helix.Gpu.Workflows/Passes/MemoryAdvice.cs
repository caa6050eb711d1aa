using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Reports;
using Helix.Gpu.Workflows.Runs;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>The budget that is enough for a whole call, whichever of its stages runs short. It is worked out only then.</summary>
/// <param name="trials">Spikes or fingerprints.</param>
/// <param name="settings">Say which stages there are.</param>
/// <param name="call">Names the label.</param>
/// <param name="options">The engine's, with the whole budget.</param>
/// <param name="passShare">The part of the budget that a pass over the spikes may take.</param>
internal sealed class MemoryAdvice(Trials trials, ComputeSettings settings, Call call, TransformOptions options, double passShare)
{
    // The most spikes that a window is taken to hold before they have been read.
    private const long AssumedSpikes = 1 << 20;
    private const long BurstBytesPerSpike = 64;

    /// <summary>For a stage of a pass that needs this much.</summary>
    public double ForPass(double bytes) => Math.Max(bytes / PassShare, Enough());

    /// <summary>For an analysis that needs this much.</summary>
    public double ForAnalysis(double bytes) => Math.Max(bytes / AnalysisShare, Enough());

    /// <summary>Runs analyses that see only their own part of the budget, and corrects what their refusals advise.</summary>
    public T Around<T>(Func<T> analyses)
    {
        try
        {
            return analyses();
        }
        catch (HelixInputException refusal) when (refusal.InnerException is MemoryShortage shortage)
        {
            throw shortage.Advising(ForAnalysis(shortage.Bytes));
        }
    }

    public AnalysisNeeds NeedsOf(TrialLabels labelled)
    {
        int neurons = trials.Ids.Length;
        int columns = options.Helices?.Count ?? trials.Recording.Fingerprints?.Fingerprints.Columns ?? neurons;
        return new(settings, labelled, neurons, columns, Resources.Of(options).Threads);
    }

    /// <summary>Spikes that were parsed from text take a share too, which grows with the budget.</summary>
    private double PassShare
    {
        get
        {
            double share = settings is AnalyzeSettings ? ReportRun.SpikeShare : passShare;
            return trials.Recording.HasSpikes && trials.Experiment.Recording.HeldBytes > 0 ? share - OpenSettings.ParsedShare : share;
        }
    }

    private double AnalysisShare => settings switch
    {
        AnalyzeSettings => ReportRun.AnalysisShare,
        SignificanceSettings => passShare,
        SequencesSettings => 1 - passShare,
        _ => 1,
    };

    private double Enough()
    {
        double analyses = 0;
        if (settings is not TransformSettings || settings is SignificanceSettings { Null: NullModel.Trials })
        {
            // A call of its own, so that warnings about the labels are not given by a refusal.
            var quiet = new Call(call.Command, new OpenSettings(), earlier: null);
            string? label = call.Label ?? (settings as SignificanceSettings)?.Label;
            analyses = NeedsOf(new(trials, label, quiet)).Most / AnalysisShare;
            if (settings.Given[OptionName.Duration] is double duration && trials.Recording.HasSpikes)
            {
                analyses = Math.Max(analyses, SequencesRun.EnoughBudget(trials.ForSearch(quiet), duration, Resources.Of(options).Threads));
            }
        }

        return trials.Recording.HasSpikes ? Math.Max(analyses, PassBytes() / PassShare) : analyses;
    }

    private double PassBytes()
    {
        var experiment = trials.Experiment;
        var test = (settings as SignificanceSettings)?.ToAnalysisOptions() ?? (settings as AnalyzeSettings)?.ToSignificanceOptions();
        var job = TransformPlan.JobOf(trials, options);
        job = test?.Extend(job) ?? job;
        using var orchestrator = new Orchestrator(job, options with { OnWarning = null }, experiment.Workload);

        // Each worker's sinks: a row to keep, neuron sums, and up to two tests.
        double sinks = 8.0 * job.Columns;
        if (test is not null || settings is not (TransformSettings or BenchSettings))
        {
            sinks += 72.0 * job.Columns + 40.0 * job.Neurons + 2 * TrialNull.Bytes(job);
        }

        long largest = Math.Min(experiment.Recording.SpikeCount, AssumedSpikes);
        sinks += test?.Null == NullModel.Jitter ? largest * TrialNull.BytesPerJitteredSpike : 0;
        sinks += trials.Settings.Events == EventKind.Bursts ? largest * BurstBytesPerSpike : 0;
        double pass = experiment.EnoughBytes(orchestrator.LeastBytes, sinks);
        return Math.Max(pass, HeldResultBytes(job, test is not null));
    }

    private double HeldResultBytes(TransformJob job, bool hasPValues)
    {
        double rows = trials.Windows.Count;
        if (settings is BenchSettings)
        {
            return trials.Experiment.MostWindowSpikes * TrialBatch.BytesPerSpike + rows * job.RowBytes;
        }

        bool staysInMemory = settings is TransformSettings { Output: null } or AnalyzeSettings { Output: null };
        return staysInMemory ? rows * (job.RowBytes + (hasPValues ? 24.0 * job.Columns : 0)) : 0;
    }
}
