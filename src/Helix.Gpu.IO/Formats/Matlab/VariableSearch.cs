using Helix.Gpu.IO.Containers.Mat;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats.Matlab;

/// <summary>Finds the variable that holds the spikes. If one is named, no other is read.</summary>
internal sealed class VariableSearch(MatFile file, SourceOptions options)
{
    private const int DeepestStruct = 4;
    private const int SampledTrials = 8;
    private const int SampledCounts = 1 << 12;
    private const int MostPassedOver = 8;

    private const string Wanted = "cell arrays of numbers or structs of binned trials";

    // The fields in which GPFA and DataHigh keep counts, and DataHigh's other arrays.
    private static readonly string[] CountFields = ["spikes", "data"];
    private static readonly string[] EpochFields = ["epochStarts", "epochColors"];

    private static readonly string[] TimeWords = ["times", "spike", "spk"];

    private readonly List<string> passedOver = [];

    public SpikeVariable Choose()
    {
        string? named = options.Variable?.Replace('.', '/').Trim('/');
        if (named is null || Find(named) is not var (owner, value))
        {
            file.VerifyHeaders();
            return Among(Search("", file.Variables, 0), named);
        }

        if (value is MatStruct inner)
        {
            return Among(Search(named, inner, 0), null);
        }

        string[] names = named.Split('/');
        bool isInCellExplorer = names is [.., var ownerName, _] && CellExplorer.SpikesField(ownerName, owner) is not null;
        var variable = Consider(named, owner, value) ?? throw new HelixInputException(
            $"{Describe(value)}, but Helix reads {Wanted}. Choose another with {OptionName.Variable}.");
        return variable with { IsInCellExplorer = isInCellExplorer };
    }

    private static string Describe(MatValue value)
    {
        var telling = (value as MatCells)?.All().FirstOrDefault(cell => !cell.IsEmpty) ?? value;
        return $"{telling.Place} is {telling.Description}";
    }

    private static bool IsNamedForTimes(string path) => TimeWords.Any(word => path.Contains(word, StringComparison.OrdinalIgnoreCase));

    private static double[] FirstValues(MatNumbers numbers)
    {
        double[] values = new double[Math.Min(numbers.Length, SampledCounts)];
        numbers.Values().OpenReader().Read(0, values);
        return values;
    }

    /// <summary>A single neuron's counts are a vector too, but unlike times they are 0 again and again.</summary>
    private static bool IsRaster(MatValue value) => value switch
    {
        MatSparse => true,
        MatNumbers { Shape: [> 1, > 1] } or MatNumbers { IsLogical: true, Shape: [_, _], Length: > 1 } => true,
        MatNumbers { Shape: [1, > 1] } row => FirstValues(row) is var values && values.All(CountReader.IsCount) && values.Count(0.0) > 2,
        _ => false,
    };

    private static bool BeginsWithCounts(MatValue value) =>
        value is not MatNumbers numbers || FirstValues(numbers).All(CountReader.IsCount);

    private static SpikeVariable? Consider(string path, MatStruct owner, MatValue value)
    {
        if (value is not MatCells cells)
        {
            bool isOneTrial = path.Contains('/') && IsRaster(value);
            return isOneTrial ? new(path, owner, new(value.Place, [1, 1], _ => value), IsBinned: true, IsLikely: false) : null;
        }

        var filled = cells.All().Where(cell => !cell.IsEmpty);
        if (owner.IsArray && filled.Take(SampledTrials).FirstOrDefault(IsRaster) is { } raster)
        {
            return new(path, owner, cells, IsBinned: true, BeginsWithCounts(raster));
        }

        return filled.FirstOrDefault() switch
        {
            null => new(path, owner, cells, IsBinned: false, IsLikely: false),

            // One number in each element of a struct array describes it, as an id does.
            MatNumbers { IsVector: true, IsLogical: false } =>
                new(path, owner, cells, IsBinned: false, IsLikely: !owner.IsArray || filled.Any(cell => cell.Length > 1)),
            _ => null,
        };
    }

    private (MatStruct Owner, MatValue Value)? Find(string path)
    {
        var owner = file.Variables;
        MatValue? value = owner;
        foreach (string name in path.Split('/'))
        {
            if (value is not MatStruct parent || !parent.Names().Contains(name))
            {
                return null;
            }

            owner = parent;
            value = parent.Field(name);
        }

        return value is null ? null : (owner, value);
    }

    private SpikeVariable Among(List<SpikeVariable> found, string? named)
    {
        // GPFA's and DataHigh's own field may be meant even if it holds rates, unless another is named for spike times.
        bool IsUsual(SpikeVariable variable) => variable.IsBinned && CountFields.Contains(variable.Name);
        bool hasTimes = found.Exists(variable => variable is { IsLikely: true, IsBinned: false } && IsNamedForTimes(variable.Path));
        var offered = found.FindAll(variable => variable.IsLikely || (!hasTimes && IsUsual(variable) && variable.Owner.IsArray));
        if (offered.Count == 0)
        {
            offered = found.Exists(IsUsual)
                ? found.FindAll(IsUsual)
                : found.FindAll(variable => variable.Owner.IsArray || !variable.IsBinned);
        }

        if (offered.Count == 0)
        {
            string others = passedOver.Count == 0 ? "" : $" ({string.Join("; ", passedOver)})";
            throw new HelixInputException(
                $"{file.Path} has no {Wanted}{others}. Put each neuron's spike times in a cell, and save it again.");
        }

        // Spike times say more than their bins.
        if (named is null && offered.Count > 1 && offered.FindAll(variable => !variable.IsBinned) is [var times])
        {
            string binned = Wording.List(offered.Where(variable => variable.IsBinned).Select(variable => variable.Path));
            options.Warn($"{file.Path} is read from the spike times in {times.Path}. For the binned trials in {binned}, give {OptionName.Variable}.");
            return times;
        }

        string[] paths = [.. offered.Select(variable => variable.Path)];
        string chosen = SourceOptions.Choose(file.Path, $"{OptionName.Variable}", named, paths, Wanted);
        return offered[Array.IndexOf(paths, chosen)];
    }

    private List<SpikeVariable> Search(string path, MatStruct owner, int depth)
    {
        string? spikesField = path == "" ? null : CellExplorer.SpikesField(path.Split('/')[^1], owner);
        var found = new List<SpikeVariable>();
        foreach (string name in spikesField is null ? owner.Names().Except(EpochFields) : [spikesField])
        {
            options.Cancellation.ThrowIfCancellationRequested();
            string fieldPath = $"{path}/{name}".TrimStart('/');
            switch (owner.Field(name))
            {
                case MatStruct inner when depth < DeepestStruct:
                    found.AddRange(Search(fieldPath, inner, depth + 1));
                    break;
                case { } value when Consider(fieldPath, owner, value) is { } variable:
                    found.Add(variable with { IsInCellExplorer = spikesField is not null });
                    break;
                case MatCells cells when owner.IsArray && CountFields.Contains(name):
                    // Refused by name when it is opened, so that no other field is read in its place.
                    found.Add(new(fieldPath, owner, cells, IsBinned: true, IsLikely: false));
                    break;
                case { } value when passedOver.Count < MostPassedOver:
                    passedOver.Add(Describe(value).Replace($"{file.Path}: ", "", StringComparison.Ordinal));
                    break;
            }
        }

        return found;
    }
}
