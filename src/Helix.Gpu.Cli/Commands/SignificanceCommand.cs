using Helix.Gpu.Analysis;
using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Runs;
using Helix.Gpu.IO.Results;

namespace Helix.Gpu.Cli.Commands;

internal sealed class SignificanceCommand : HelixCommand, IShardedCommand
{
    private readonly InputOptions input = new();
    private readonly OutputOptions output = new("The fingerprint file to write, with /p, /p_fdr and /p_fwer.");
    private readonly NullOptions nulls = new(Define.Seed());
    private readonly Option<string> alpha = Define.Alpha();
    private readonly ComputeOptions compute = new();
    private readonly BatchOptions batch = new();

    public SignificanceCommand()
        : base(
            "significance",
            "Test which helices of each trial are stronger than chance.",
            "helix significance data-samples/three-conditions.h5 -o tested.h5",
            "helix significance session.nwb --analytic -o tested.h5",
            "helix significance session.nwb --null jitter --jitter 0.02 --surrogates 10000 -o tested.h5") =>
        Accept([.. input.Symbols, .. output.Symbols, .. nulls.Symbols, alpha, .. compute.Symbols, .. batch.Symbols]);

    public OutputPath Check(Invocation call)
    {
        nulls.Read(call).Extend(new(1, new()));
        return batch.Check(call, input, compute, output);
    }

    protected override void Run(Invocation call)
    {
        var options = nulls.Read(call);
        var found = new SignificantCounts(call.GetAlpha(alpha));
        using var recording = input.Open(call);
        using var run = new TransformRun(call, recording, input, compute, options.Extend, adjust: given => batch.Place(call, given));
        using var job = new BatchJob(call, run, output.Read(call, run.Experiment.Files), batch, identity =>
        {
            Describe(identity, options);
            identity["jitter"] = options.JitterSeconds;
        });
        if (job.IsAlreadyDone())
        {
            return;
        }

        using var tests = new PValueSink(run.Job, options, (finished, trial, values) =>
        {
            job.Writer.Write(job.RowOf(finished.First + trial), values);
            found.Add(values);
        });
        var result = job.Run(tests, rows => AnalysisDatasets.PValues(rows, run.Job.Columns));
        var saved = new PValues(job.Resumed.Length > 0 ? run.Job.Columns : 0);
        Array.ForEach(job.Resumed, row => found.Add(job.Writer.Read(row, saved)));

        var (summary, provenance) = (run.Summary(result), run.Provenance(result));
        Describe(provenance["options"]!, options);
        Describe(summary, options);
        (summary["alpha"], summary["significant"], summary["significant_fdr"], summary["significant_fwer"]) = (found.Alpha, found.Raw, found.Fdr, found.Fwer);
        job.Commit(
            result,
            summary,
            provenance,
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
