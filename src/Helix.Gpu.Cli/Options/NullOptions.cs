using Helix.Gpu.Analysis;

namespace Helix.Gpu.Cli.Options;

/// <summary>The null hypothesis of a significance test.</summary>
internal sealed class NullOptions(Option<string> seed)
{
    public static readonly Choices<NullModel> Nulls = new("shift", "uniform", "relabel", "jitter");

    private readonly Option<string> model = Define.Value("--null", Nulls.Placeholder, "What trials are compared with; uniform is the paper's. [default: shift]");
    private readonly Option<string> surrogates = Define.Value("--surrogates", "N", "Surrogates for each trial. [default: 1000]");
    private readonly Option<string> jitter = Define.Value("--jitter", "SECONDS", "The width of the jitter null's bins.");
    private readonly Option<bool> analytic = Define.Flag("--analytic", "Take p from the tail of a random walk, with no surrogates (shift and uniform).");

    public Option[] Symbols => [model, surrogates, jitter, analytic, seed];

    public SignificanceOptions Read(Invocation call) => new()
    {
        Null = call.Get(model, Nulls.Read) ?? NullModel.Shift,
        Surrogates = call.Get(surrogates, Values.Integer(1, 100_000_000)) ?? 1000,
        JitterSeconds = call.Get(jitter, Values.Number(1e-6, 1e9)),
        Analytic = call[analytic],
        Seed = call.Get(seed, Values.Seed) ?? 0,
    };

    /// <summary>Surrogates only where they are asked for, or the null needs them.</summary>
    public SignificanceOptions ReadPreferringAnalytic(Invocation call) =>
        Read(call) is var options && options.Null is NullModel.Shift or NullModel.Uniform && !call.Has(surrogates) ? options with { Analytic = true } : options;
}
