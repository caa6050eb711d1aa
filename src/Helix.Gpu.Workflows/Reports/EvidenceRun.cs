using Helix.Gpu.Analysis;
using Helix.Gpu.Planning;
using Helix.Gpu.Report;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;
using Helix.Gpu.Workflows.Runs;

namespace Helix.Gpu.Workflows.Reports;

/// <summary>The tests behind a report's verdicts. One read of the whole trials' spikes serves all, and is freed before the rest of the report begins.</summary>
internal sealed class EvidenceRun
{
    private readonly AnalyzeSettings settings;
    private readonly Call call;
    private readonly TrialLabels labelled;
    private readonly MemoryAdvice advice;
    private readonly TransformJob job;
    private readonly HeldFingerprints held;
    private readonly AnalysisOptions options;
    private readonly List<Question> questions = [];

    private EvidenceRun(AnalysisInput input, HeldFingerprints held, AnalyzeSettings settings, Call call)
    {
        this.settings = settings;
        this.call = call;
        this.held = held;
        labelled = input.Labelled;
        advice = input.Advice;
        job = input.Job!;
        options = new() { Compute = held.Compute };
    }

    /// <returns>The evidence, and the multiscale decoding as a result of its own.</returns>
    public static (Evidence Evidence, DecodeResult? Multiscale) Run(Trials trials, AnalyzeSettings settings, Call call)
    {
        if (call.Label is null && settings.Harmonic == 0)
        {
            return (new(), null);
        }

        // Windows along one long trial are all that there is to compare.
        bool slidesWithinTrials = trials.Windows.IsSliding && !trials.Windows.IsOneTrial;
        var whole = slidesWithinTrials ? new Trials(trials.Recording, trials.Settings with { Sliding = null }, call) : trials;
        using var input = new AnalysisInput(whole, call.Label, settings, call);
        int[] harmonics = call.Label is null ? [settings.Harmonic] : [settings.Harmonic, .. settings.Harmonics];
        using var held = input.Fingerprints(harmonics: harmonics);
        input.Dispose();
        return new EvidenceRun(input, held, settings, call).Run(input.Describe(held));
    }

    private (Evidence, DecodeResult?) Run(AnalysedTrials analysed)
    {
        var evidence = new Evidence { Labels = labelled.Labels, WindowSeconds = labelled.Windows.Seconds / labelled.Windows.Count };
        DecodeResult? decoded = null;
        if (labelled.Labels is { } labels)
        {
            var design = call.Analyse("Checking the design", options, staged => new LabelDesign(labels, staged));
            var decoding = settings.Decoding.ToAnalysisOptions(held.Compute) with
            {
                Method = DecodeMethod.Multiscale,
                Folds = settings.FoldsFor(labels),
                Permutations = 0,
            };
            var multiscale = TestLabels(labels, design, decoding);
            decoded = multiscale is null ? null : MultiscaleRun.ToResult(analysed, multiscale, decoding);
            evidence = evidence with { Permuted = design.Description, Multiscale = multiscale, Contrast = TestHelices(labels, design) };
        }

        return (evidence with { Session = job.Harmonic > 0 ? TestCoordination() : null, Questions = questions }, decoded);
    }

    private (T? Result, string? Refusal) Attempt<T>(string what, Func<T> test)
        where T : class => call.Attempt(what, () => advice.Around(test));

    private MultiscaleFindings? TestLabels(Labels labels, LabelDesign design, DecodeOptions decoding)
    {
        int[] harmonics = [.. settings.Harmonics];
        var (tests, refusal) = Attempt(
            "The test of the labels", () => call.Analyse("Testing labels", decoding, staged => Multiscale.Of(held.Sums!, harmonics, labels, staged)));
        if (tests?.WhyNotDecoded is { } reason)
        {
            call.Warn($"Decoding is left out. {reason}");
        }

        string? doubt = refusal ?? tests!.Doubt;
        questions.Add(new(Question.Labels, tests?.LabelP, doubt) { LeastP = design.LeastP });
        if (harmonics.Any(harmonic => harmonic > 0))
        {
            questions.Add(new(Question.Timing, tests?.TimingP, doubt) { LeastP = design.LeastP });
        }

        return tests;
    }

    private Contrast? TestHelices(Labels labels, LabelDesign design)
    {
        var (contrast, refusal) = Attempt(
            "The contrast between labels", () => ContrastRun.Contrast(held.Fingerprints, held.Sums, job, labels, options, call));
        if (job.Harmonic > 0)
        {
            questions.Add(new(Question.Helices, contrast?.PTiming?.Min(), refusal ?? contrast!.Doubt) { LeastP = design.LeastP });
        }

        return contrast;
    }

    private SessionFindings? TestCoordination()
    {
        if (labelled.Windows.Count == 1)
        {
            return null;
        }

        var timeline = Timelines.Of(labelled.Windows);
        SessionFindings Test(AnalysisOptions staged) => SessionTest.Of(held.Sums!, job, labelled.Labels, timeline, staged);
        var (session, refusal) = Attempt("The test of coordination", () => call.Analyse("Testing coordination", options, Test));
        questions.Add(new(Question.Coordination, session?.P.Min(), refusal ?? session!.Doubt));
        return session;
    }
}
