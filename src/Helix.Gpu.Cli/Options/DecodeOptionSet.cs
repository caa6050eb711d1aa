using Helix.Gpu.Analysis;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Cli.Options;

/// <summary>The cross-validation, and further windows to decode.</summary>
internal sealed class DecodeOptionSet
{
    private readonly Option<string> permutations = Define.Value("--permutations", "N", "Repeat with shuffled labels, for a p-value. [default: 0]");

    public Option<string> Top { get; } = Define.Value("--top", "K", "The SVM takes the K best helices of each training fold. [default: 10, or all of --helices]");

    public Option<string> Folds { get; } = Define.Value("--folds", "N", "Folds of the cross-validation. [default: 10]");

    public Option<string[]> Epochs { get; } = Epoch.Option();

    public Option[] Symbols => [Top, Folds, permutations, Epochs];

    public DecodeOptions Read(Invocation call, ComputeOptions compute) => new()
    {
        Top = call.Get(Top, Values.Integer(1, Limits.Neurons)) ?? (compute.Read(call, Limits.Neurons).Helices is null ? 10 : null),
        Folds = call.Get(Folds, Values.Integer(2, 10_000)) ?? 10,
        Permutations = call.Get(permutations, Values.Integer(0, 1_000_000)) ?? 0,
    };

    public Epoch[] ReadEpochs(Invocation call) => Array.ConvertAll(call[Epochs], Epoch.Parse);
}
