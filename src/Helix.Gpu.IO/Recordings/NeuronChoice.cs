using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Recordings;

/// <summary>The neurons to use and their order. Both change every helix, so the choice explains itself.</summary>
internal sealed class NeuronChoice
{
    private static readonly string[] IdNames =
        ["id", "neuron", "neuronid", "unit", "unitid", "cluster", "clusterid", "cell", "cellid", "nodeid", "gid"];

    public NeuronChoice(RawRecording recording, ReadOptions options)
    {
        var warn = options.Source.Warn;
        (long[] ids, Columns) = Candidates(recording, options);
        bool isNamed = ids != recording.NeuronIds;
        if (isNamed)
        {
            CheckNamed(recording, ids);
        }

        var standing = isNamed ? null : StandingFilter(recording, options);
        if (standing is not null || options.NeuronsWhere.Count > 0 || options.OrderBy is not null)
        {
            LeftOut = standing is null ? 0 : ids.Length - RowFilter.Matching(Columns, [standing]).Length;
            int[] rows = RowFilter.Matching(Columns, standing is null ? options.NeuronsWhere : [standing, .. options.NeuronsWhere]);
            rows = options.OrderBy is null ? rows : Ordered(rows, options.OrderBy, warn);
            (ids, Columns) = (Column.Take(ids, rows), Columns.Take(rows));
        }

        if (LeftOut > 0)
        {
            string labels = standing!.Value.Replace(",", " or ", StringComparison.Ordinal);
            warn($"Left out {Wording.Count(LeftOut, "cluster")} labelled {labels}. {OptionName.KeepNoise} keeps them.");
        }

        Index = new(recording.NeuronIds, ids, recording.NeuronColumns.Place);
        Origin = isNamed ? OptionName.Neurons.Flag : recording.ListsSilentNeurons ? "the file's list" : "the ids that have spikes";
        if (!isNamed && !recording.ListsSilentNeurons)
        {
            warn(
                $"N = {ids.Length:N0} counts only ids that have spikes (of {recording.NeuronIds[0]} to {recording.NeuronIds[^1]}): "
                + $"this format cannot show silent neurons. N changes every helix, so name any others with {OptionName.Neurons}.");
        }
    }

    public NeuronIndex Index { get; }

    /// <summary>With an entry for each chosen neuron.</summary>
    public Table Columns { get; }

    /// <summary>Where N comes from. A result stores this, so it is spelt alike for every caller.</summary>
    public string Origin { get; }

    /// <summary>Neurons that the recording's own filter removed.</summary>
    public int LeftOut { get; }

    /// <summary>The neurons that the caller names, or else the recording's own.</summary>
    private static (long[], Table) Candidates(RawRecording recording, ReadOptions options)
    {
        if (options.NeuronTable is { } path)
        {
            return FromTable(recording, path, options.Source);
        }

        if (options.NeuronIds is not { } named)
        {
            return (recording.NeuronIds, recording.NeuronColumns);
        }

        RequireRoom(named.Count, recording.NeuronColumns.Names.Count(), options.Source);
        long[] listed = [.. named];
        return (listed, recording.NeuronColumns.Join(recording.NeuronIds, listed));
    }

    /// <summary>For the ids, their index, the sets that check them, and each column with its copy in a result.</summary>
    private static void RequireRoom(int neurons, int columns, SourceOptions options)
    {
        const double PassBytesPerNeuron = 512;
        double bytes = neurons * (80.0 + 16 * columns);
        Resources.RequireTable(options.Budget, bytes, $"A list of {neurons:N0} neurons", enough: bytes + PassBytesPerNeuron * neurons);
    }

    private static void CheckNamed(RawRecording recording, long[] ids)
    {
        if (recording.ListsSilentNeurons && ids.Except(recording.NeuronIds).ToArray() is [_, ..] unknown)
        {
            throw new HelixInputException(
                $"{OptionName.Neurons} names {Wording.List(unknown, 5)}, which {recording.Path} does not have. "
                + $"Its ids are: {Wording.List(recording.NeuronIds, 12)}.");
        }

        if (!ids.Intersect(recording.NeuronIds).Any())
        {
            throw new HelixInputException(
                $"None of {OptionName.Neurons} has a spike in {recording.Path}. Its ids are: {Wording.List(recording.NeuronIds, 12)}.");
        }
    }

    /// <summary>The recording's own filter, unless the caller keeps noise or filters on the same column.</summary>
    private static RowFilter? StandingFilter(RawRecording recording, ReadOptions options)
    {
        if (recording.DefaultFilter is not { } filter || options.KeepNoise)
        {
            return null;
        }

        bool isOverruled = options.NeuronsWhere.Any(given => Table.Key(given.Column) == Table.Key(filter.Column));
        return isOverruled ? null : filter;
    }

    private static (long[], Table) FromTable(RawRecording recording, string path, SourceOptions options)
    {
        var table = TableFile.Read(path, IdNames, options);
        var column = table.FindAny(IdNames)
            ?? throw new HelixInputException($"{path} needs a column of neuron ids, named id. It has: {Wording.List(table.Names)}.");
        long[] ids = column.Values as long[]
            ?? throw new HelixInputException($"{path}: the neuron ids must all be whole numbers. Correct them.");
        Limits.CheckNeurons(ids.Length, path);
        RequireRoom(ids.Length, table.Names.Count() + recording.NeuronColumns.Names.Count(), options);
        table.AddAll(recording.NeuronColumns.Join(recording.NeuronIds, ids));
        return (ids, table);
    }

    /// <summary>Stable, with missing values last. A minus sign before the name orders downwards.</summary>
    private int[] Ordered(int[] rows, string name, Action<string> warn)
    {
        bool down = name.StartsWith('-');
        var column = Columns.Get(down ? name[1..] : name, $"{OptionName.OrderBy}");
        if (column.Numbers() is not { } numbers)
        {
            // One stray cell makes a column of numbers text, in which 100 comes before 20.
            var byIsNumber = rows.Select(column.Text).ToLookup(NumberText.IsNumber);
            if (byIsNumber[true].Any() && byIsNumber[false].FirstOrDefault(cell => !NumberText.IsMissing(cell)) is { } stray)
            {
                throw new HelixInputException(
                    $"{OptionName.OrderBy} {column.Name} holds both numbers and text, such as '{stray}'. Correct or empty that cell.");
            }

            var ordinal = StringComparer.Ordinal;
            return [.. down ? rows.OrderByDescending(column.Text, ordinal) : rows.OrderBy(column.Text, ordinal)];
        }

        if (rows.Count(row => double.IsNaN(numbers[row])) is > 0 and int missing)
        {
            warn($"{Wording.Count(missing, "neuron")} with no {column.Name} come last.");
        }

        return [.. rows.OrderBy(row => double.IsNaN(numbers[row]) ? double.PositiveInfinity : down ? -numbers[row] : numbers[row])];
    }
}
