using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Report;
using Helix.Gpu.Report.Figures;
using Helix.Gpu.Report.Sequences;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;
using Helix.Gpu.Workflows.Runs;
using Helix.Gpu.Workflows.Sequences;

namespace Helix.Gpu.Workflows.Reports;

/// <summary>A report's search for sequences. It has the whole budget, and frees its spikes before the rest of the report begins.</summary>
/// <param name="Question">For the verdict.</param>
/// <param name="Evidence">Null if the search could not run.</param>
/// <param name="Result">The same findings, in the user's terms.</param>
internal sealed record SequenceTest(Question Question, SequenceEvidence? Evidence = null, SequencesResult? Result = null)
{
    public static SequenceTest Run(Trials trials, double duration, AnalyzeSettings settings, Call call)
    {
        var whole = trials.ForSearch(call);
        var plan = new TransformPlan(whole, settings, call, SequencesRun.SpikeShare);
        var labelled = new TrialLabels(whole, call.Label, call);
        var (test, refusal) = call.Attempt("The search for sequences", () => Search(plan, labelled, duration, settings));
        return test ?? new(new Question(Question.Sequences, null, refusal));
    }

    public Evidence AddTo(Evidence others) => others with { Questions = [.. others.Questions, Question], Sequences = Evidence };

    public void Write(ResultWriter writer)
    {
        if (Result is null)
        {
            return;
        }

        foreach (var (path, values) in SequenceDatasets.Of(Result.Sequences, hasRows: Result.TrialCount is not null))
        {
            writer.Add($"sequences/{path}", values);
        }
    }

    private static SequenceTest Search(TransformPlan plan, TrialLabels labelled, double duration, AnalyzeSettings settings)
    {
        using var spikes = new SearchedSpikes(plan, duration, labelled.Kept);
        var found = SequencesRun.Search(spikes);
        var result = new SequenceDescription(spikes, labelled).Of(found) with { Alpha = settings.Alpha, Seed = settings.Seed };
        var figures = plan.Call.Analyse("Drawing sequences", new AnalysisOptions(), staged => Draw(found, spikes, staged));

        // Its p comes from a tail and not from draws, so it has no floor.
        var question = new Question(Question.Sequences, found.P, null) { LeastP = 0 };
        return new(question, new(found, duration, IsJoined: result.TrialCount > 1, figures), result);
    }

    private static DrawnFigure[] Draw(SequenceFindings found, SearchedSpikes spikes, AnalysisOptions options)
    {
        var raster = SequenceRaster.Draw(found, spikes.Source, spikes.Neurons, spikes.Times, options);
        string unit = spikes.Plan.TakesBursts ? "burst" : "spike";
        var fingerprint = SequenceFingerprint.Draw(found, spikes.Source, spikes.Neurons, unit, options);
        return fingerprint is null ? [raster] : [raster, fingerprint];
    }
}
