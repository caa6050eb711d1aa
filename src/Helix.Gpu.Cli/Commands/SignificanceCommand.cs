namespace Helix.Gpu.Cli.Commands;

internal sealed class SignificanceCommand : HelixCommand
{
    private readonly InputOptions input = new();
    private readonly OutputOptions output = new("The fingerprint file to write, with /p, /p_fdr and /p_fwer.");
    private readonly NullOptions nulls = new(Define.Seed());
    private readonly Option<string> alpha = Define.Alpha();
    private readonly ComputeOptions compute = new();

    public SignificanceCommand()
        : base(
            "significance",
            "Test which helices of each trial are stronger than chance.",
            "helix significance data-samples/three-conditions.h5 -o tested.h5",
            "helix significance session.nwb --analytic -o tested.h5",
            "helix significance session.nwb --null jitter --jitter 0.02 --surrogates 10000 -o tested.h5") =>
        Accept([.. input.Symbols, .. output.Symbols, .. nulls.Symbols, alpha, .. compute.Symbols]);

    protected override void Run(Invocation call)
    {
        var options = nulls.Read(call);
        var found = new SignificantCounts(call.Get(alpha, Values.Alpha) ?? 0.05);
        using var recording = input.Open(call);
        using var run = new TransformRun(call, recording, input, compute, options.Extend);
        var path = output.Read(call, run.Experiment.Files);
        using var writer = run.CreateResult(path, out var fingerprints, AnalysisDatasets.PValues(run.Experiment.Trials.Count, run.Job.Columns));
        using var tests = new PValueSink(run.Job, options, (batch, trial, values) =>
        {
            writer.Write(batch.First + trial, values);
            found.Add(values);
        });
        var result = run.Run(new BothSinks(fingerprints, tests));
        var provenance = run.Provenance(result);
        Describe(provenance["options"]!, options);
        writer.Commit(provenance.ToJsonString(), call.Cancellation);

        var summary = run.Summary(result);
        Describe(summary, options);
        (summary["alpha"], summary["significant"], summary["significant_fdr"], summary["significant_fwer"]) = (found.Alpha, found.Raw, found.Fdr, found.Fwer);
        call.Reporter.Summarise(
            summary,
            $"Wrote {path.Name}: {run.Describe(result)}.",
            $"Of {found.Tested:N0} tests under the {NullOptions.Nulls.NameOf(options.Null)} null, p ≤ {found.Alpha} in {found.Raw:N0} (chance gives about {found.Alpha * found.Tested:N0}),"
            + $" p_fdr in {found.Fdr:N0} and p_fwer in {found.Fwer:N0}."
            + (options.Analytic || run.Job.Columns <= found.Alpha * (options.Surrogates + 1) ? "" : " With so few surrogates for these helices, p_fdr cannot show a lone one: see p_fwer, or use --analytic."));
    }

    private static void Describe(JsonNode target, SignificanceOptions options)
    {
        target["null"] = NullOptions.Nulls.NameOf(options.Null);
        (target["surrogates"], target["seed"]) = (options.Analytic ? null : options.Surrogates, options.Seed);
    }
}
