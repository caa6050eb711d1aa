using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Recordings.Sources;
using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.Results.Storage;
using Helix.Gpu.Messages;
using Helix.Gpu.Report;
using Helix.Gpu.Report.Figures;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;
using Helix.Gpu.Workflows.Sequences;
using Helix.Gpu.Workflows.Summaries;

namespace Helix.Gpu.Workflows.Runs;

internal static class SequencesRun
{
    /// <summary>Of the budget, for holding the spikes. The search has the rest.</summary>
    public const double SpikeShare = 0.5;

    public static SequencesResult Run(Trials chosen, SequencesSettings settings, Call call)
    {
        settings.Check();
        chosen.Settings.Refuse("the search slides windows of its own", OptionName.Sliding);
        var trials = chosen.ForSearch(call);
        var plan = new TransformPlan(trials, settings, call, SpikeShare);
        if (call.Label is not null && !plan.Experiment.HasTrials)
        {
            throw new HelixInputException(
                $"{trials.Recording.Path} is searched without trials, so {OptionName.Label} names no column. "
                + $"Leave it out, or give a table with {OptionName.Table}.");
        }

        var labelled = new TrialLabels(trials, call.Label, call);
        using var outputs = new SequenceOutputs(settings, trials.Files);
        using var spikes = new SearchedSpikes(plan, settings.Duration, labelled.Kept);
        var findings = Search(spikes);

        var description = new SequenceDescription(spikes, labelled);
        var result = description.Of(findings) with { Alpha = settings.Alpha, Seed = settings.Seed };
        if (outputs.Figure is { } figure)
        {
            figure.Prepare(Draw(findings, spikes));
        }

        if (outputs.Tables is { } tables)
        {
            tables.Prepare(SequenceTables.Of(findings, plan.Experiment, call.Label));
        }

        var stored = Store(result, Destination.Open(outputs.File, plan.Resources), plan);
        outputs.Commit();
        return result with
        {
            Output = outputs.File?.Name,
            Figure = settings.Figure,
            Tables = outputs.Tables?.Written ?? [],
            Data = new(stored),
            Warnings = call.Warnings,
        };
    }

    /// <summary>A budget whose share for the search is enough, from the sizes alone.</summary>
    /// <param name="trials">From <see cref="Trials.ForSearch"/>.</param>
    /// <param name="duration">Roughly how long a sequence lasts, in seconds.</param>
    /// <param name="threads">Each has scratch of its own.</param>
    public static double EnoughBudget(Trials trials, double duration, int threads)
    {
        var experiment = trials.Experiment;
        var times = Timelines.Disjoint(experiment.Trials, [.. Enumerable.Range(0, experiment.Trials.Count)]);
        SequenceSearch.CheckDuration(times, duration);
        long spikes = (long)experiment.MostWindowSpikes;
        long reader = experiment.Recording.ReaderBytes + SharedSpikes.ReaderBytes;
        if (trials.Settings.Events == EventKind.Bursts)
        {
            double longest = experiment.Trials.Stops.Zip(experiment.Trials.Starts, (stop, start) => stop - start).Max();
            reader += BurstSource.ReaderBytes(experiment.Recording.SpikeCount, longest, trials.Settings.BurstSigma);
        }

        return (SequenceSearch.Bytes(spikes, experiment.NeuronCount, times, duration, threads) + reader) / (1 - SpikeShare);
    }

    /// <summary>Searches with the call's seed and level.</summary>
    public static SequenceFindings Search(SearchedSpikes spikes)
    {
        var plan = spikes.Plan;
        var options = new SequenceOptions { Duration = spikes.Duration, Compute = spikes.Compute };
        SequenceFindings Find(SequenceOptions staged) => SequenceSearch.Of(spikes.Source, spikes.Neurons, spikes.Times, staged);

        var findings = plan.Advice.Around(() => plan.Call.Analyse("Finding sequences", options, Find));
        plan.Experiment.Spikes.Report(plan.Call.Warn);
        return findings.Spikes > 0 ? findings : throw plan.Experiment.NoSpikeInAnyWindow();
    }

    private static DrawnFigure Draw(SequenceFindings findings, SearchedSpikes spikes) => spikes.Plan.Call.Analyse(
        "Drawing",
        new AnalysisOptions { Compute = spikes.Compute },
        staged => SequenceRaster.Draw(findings, spikes.Source, spikes.Neurons, spikes.Times, staged));

    private static IStoredResult Store(SequencesResult result, IResultTarget opened, TransformPlan plan)
    {
        using var target = opened;
        var provenance = Provenance.Of(plan.Call, plan.Trials, run: null);
        provenance["options"]!["seed"] = result.Seed;
        provenance["search"] = SequencesJson.Findings(result);

        target.Begin(ResultWriter.Sequences, large: []);
        var datasets = SequenceDatasets.Of(result.Sequences, hasRows: result.TrialCount is not null);
        return target.Commit(provenance.ToJsonString(), datasets, matrixRows: [], plan.Call.Cancellation);
    }
}
