using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.IO.Containers.Unicode;

namespace Helix.Gpu.IO.Containers.Tables;

/// <summary>A table's column: whole numbers, real numbers or text.</summary>
internal sealed class Column
{
    private Lazy<TextNumbers?>? textNumbers;
    private Dictionary<string, string>? usualSpellings;

    public Column(string name, long[] values, bool isBoolean = false) => (Name, Values, IsBoolean) = (name, values, isBoolean);

    public Column(string name, double[] values) => (Name, Values) = (name, values);

    public Column(string name, string[] values) => (Name, Values) = (name, values);

    public string Name { get; }

    /// <summary>long[], double[] or string[], as the source has them.</summary>
    public Array Values { get; }

    public bool IsBoolean { get; }

    /// <summary>How the file stores the numbers; null where that is not known.</summary>
    public NumberType? StoredAs { get; private init; }

    /// <summary>Null unless the column is text that holds numbers.</summary>
    public TextNumbers? TextNumbers => Values is string[] texts ? (textNumbers ??= new(() => TextNumbers.Of(texts))).Value : null;

    public static Column Of(string name, NumberArray numbers) => numbers.Type.Kind == NumberKind.Float
        ? new(name, numbers.ToDoubles()) { StoredAs = numbers.Type }
        : new(name, numbers.ToIntegers());

    public Column Renamed(string name) => Values switch
    {
        long[] integers => new(name, integers, IsBoolean),
        double[] reals => new(name, reals) { StoredAs = StoredAs },
        _ => new(name, (string[])Values),
    };

    /// <summary>Also of text that holds numbers, whatever their unit; null for any other text.</summary>
    public double[]? Numbers() => Values switch
    {
        double[] reals => reals,
        long[] integers => Array.ConvertAll(integers, value => (double)value),
        _ => TextNumbers?.Values,
    };

    /// <summary>A value as a label. A float32's is as short as its writer meant it, and text that looks the same is the same.</summary>
    public string Text(int row) => Values switch
    {
        double[] reals => (float)reals[row] == reals[row] && !double.IsInteger(reals[row]) ? $"{(float)reals[row]}" : $"{reals[row] + 0}",
        long[] integers => IsBoolean ? (integers[row] == 0 ? "false" : "true") : $"{integers[row]}",
        _ => UsualSpelling(((string[])Values)[row]),
    };

    public bool IsMissing(int row) => Values is string[] texts && TextNumbers is not null
        ? TextNumbers.IsMissing(texts[row])
        : NumberText.IsMissing(Text(row).AsSpan().Trim());

    /// <summary>Row −1 gives a missing value.</summary>
    public Column Take(int[] rows) => Values switch
    {
        string[] texts => new(Name, Take(texts, rows, "")),
        long[] integers when Array.IndexOf(rows, -1) < 0 => new(Name, Take(integers, rows), IsBoolean),
        _ => new(Name, Take(Numbers()!, rows, double.NaN)) { StoredAs = StoredAs },
    };

    public static T[] Take<T>(T[] values, int[] rows, T missing = default!)
    {
        var taken = new T[rows.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            taken[row] = rows[row] < 0 ? missing : values[rows[row]];
        }

        return taken;
    }

    /// <summary>Of the Unicode forms in which the column holds a text, the shortest, which is the composed one.</summary>
    private string UsualSpelling(string text)
    {
        usualSpellings ??= ((string[])Values).Distinct()
            .GroupBy(CanonicalText.Of)
            .Where(forms => forms.Skip(1).Any())
            .SelectMany(forms => forms.Select(form => KeyValuePair.Create(form, forms.MinBy(each => each.Length)!)))
            .ToDictionary();
        return usualSpellings.GetValueOrDefault(text, text);
    }
}
