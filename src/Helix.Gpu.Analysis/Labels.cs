using System.Globalization;

namespace Helix.Gpu.Analysis;

/// <summary>A condition for each trial.</summary>
public sealed class Labels
{
    private const int MostLabels = 1000;
    private readonly string place;
    private readonly long[]? sourceRows;

    /// <summary>Checks that the labels can be analysed.</summary>
    /// <param name="ofEachTrial">In the order in which they were recorded. Leave out trials that have no label.</param>
    /// <exception cref="HelixInputException">There is only one label, or the values look continuous.</exception>
    public Labels(IReadOnlyList<string> ofEachTrial)
        : this(ofEachTrial, "The label", null, null)
    {
    }

    /// <param name="ofEachTrial">For each row of fingerprints.</param>
    /// <param name="place">Names the labels in messages.</param>
    /// <param name="sourceRows">Rows that share one are windows of one trial; null if each row is a trial.</param>
    /// <param name="timeline">Null if the rows follow each other as they are listed.</param>
    internal Labels(IReadOnlyList<string> ofEachTrial, string place, long[]? sourceRows, Timeline? timeline)
    {
        this.place = place;
        this.sourceRows = sourceRows;
        Timeline = timeline ?? Timeline.InRowOrder(ofEachTrial.Count);
        if (ofEachTrial.Any(string.IsNullOrEmpty))
        {
            throw new HelixInputException($"{place} is missing for some trials. Leave those trials out.");
        }

        string[] names = [.. ofEachTrial.Distinct()];
        bool numeric = names.All(name => double.TryParse(name, CultureInfo.InvariantCulture, out _));
        names = numeric
            ? [.. names.OrderBy(name => double.Parse(name, CultureInfo.InvariantCulture))]
            : [.. names.Order(StringComparer.Ordinal)];
        Names = names;
        var indexOf = names.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        Of = [.. ofEachTrial.Select(name => indexOf[name])];
        Groups = [.. Enumerable.Range(0, Of.Length).GroupBy(row => sourceRows?[row] ?? row).Select(rows => rows.ToArray())];
        if (names.Length < 2)
        {
            string found = names.Length == 0 ? "no value" : $"only one value, '{names[0]}'";
            throw new HelixInputException($"{place} has {found}, so there is nothing to tell apart. Choose a column with two or more.");
        }

        if (LookContinuous(names.Length, Groups.Length))
        {
            throw new HelixInputException(
                $"{place} has {names.Length:N0} different values in {Groups.Length:N0} trials, so it looks continuous. "
                + "Bin it into a few conditions, or choose another column.");
        }
    }

    /// <summary>The different labels: in order of value if all are numbers, else of their characters. Results follow this order.</summary>
    public IReadOnlyList<string> Names { get; }

    internal int Count => Names.Count;

    /// <summary>Each row's index into <see cref="Names"/>.</summary>
    internal int[] Of { get; }

    /// <summary>The rows of each trial.</summary>
    internal int[][] Groups { get; }

    internal Timeline Timeline { get; }

    internal static bool LookContinuous(int values, int trials) => values > MostLabels || (values > 10 && 2 * values > trials);

    /// <summary>The labels of some rows. They keep their indexes if those rows have every label.</summary>
    internal Labels Take(int[] rows)
    {
        string[] names = Array.ConvertAll(rows, row => Names[Of[row]]);
        long[]? sources = sourceRows is null ? null : Array.ConvertAll(rows, row => sourceRows[row]);
        return new(names, place, sources, Timeline.Take(rows));
    }

    internal int[] RowsOf(int label) => [.. Enumerable.Range(0, Of.Length).Where(row => Of[row] == label)];

    internal (int Label, int Trials) Rarest()
    {
        var (label, trials) = Groups.CountBy(rows => Of[rows[0]]).MinBy(entry => entry.Value);
        return (label, trials);
    }

    internal void CheckCount(int trials)
    {
        if (trials != Of.Length)
        {
            throw new HelixInputException($"There are {Of.Length} labels for {trials} trials; give one for each.");
        }
    }
}
