using Helix.Gpu.IO.Containers.Arrays;

namespace Helix.Gpu.IO.Containers.Tables;

/// <summary>A table's column: whole numbers, real numbers or text.</summary>
internal sealed class Column
{
    public Column(string name, long[] values, bool isBoolean = false) => (Name, Values, IsBoolean) = (name, values, isBoolean);

    public Column(string name, double[] values) => (Name, Values) = (name, values);

    public Column(string name, string[] values) => (Name, Values) = (name, values);

    public string Name { get; }

    /// <summary>long[], double[] or string[].</summary>
    public Array Values { get; }

    public bool IsBoolean { get; }

    public static Column Of(string name, NumberArray numbers) =>
        numbers.Type.Kind == NumberKind.Float ? new(name, numbers.ToDoubles()) : new(name, numbers.ToIntegers());

    public Column Renamed(string name) => Values switch
    {
        long[] integers => new(name, integers, IsBoolean),
        double[] reals => new(name, reals),
        _ => new(name, (string[])Values),
    };

    /// <summary>Null for text.</summary>
    public double[]? Numbers() => Values switch
    {
        double[] reals => reals,
        long[] integers => Array.ConvertAll(integers, value => (double)value),
        _ => null,
    };

    /// <summary>A value as a label. A float32's is as short as its writer meant it.</summary>
    public string Text(int row) => Values switch
    {
        double[] reals => (float)reals[row] == reals[row] && !double.IsInteger(reals[row]) ? $"{(float)reals[row]}" : $"{reals[row] + 0}",
        long[] integers => IsBoolean ? (integers[row] == 0 ? "false" : "true") : $"{integers[row]}",
        _ => ((string[])Values)[row],
    };

    /// <summary>Row −1 gives a missing value.</summary>
    public Column Take(int[] rows) => Values switch
    {
        string[] texts => new(Name, Take(texts, rows, "")),
        long[] integers when Array.IndexOf(rows, -1) < 0 => new(Name, Take(integers, rows), IsBoolean),
        _ => new(Name, Take(Numbers()!, rows, double.NaN)),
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
}
