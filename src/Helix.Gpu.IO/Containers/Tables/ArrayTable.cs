namespace Helix.Gpu.IO.Containers.Tables;

/// <summary>A table of trials in a caller's arrays.</summary>
internal static class ArrayTable
{
    public static Table Of(IReadOnlyList<double>? starts, IReadOnlyList<double>? stops, IReadOnlyDictionary<string, Array>? columns)
    {
        var all = new List<Column>();
        if (starts is not null)
        {
            all.Add(new("start", starts.ToArray()));
        }

        if (stops is not null)
        {
            all.Add(new("stop", stops.ToArray()));
        }

        all.AddRange(columns?.Select(column => ToColumn(column.Key, column.Value)) ?? []);
        var table = new Table("The table of trials", all.Count == 0 ? 0 : all[0].Values.Length);
        foreach (var column in all)
        {
            if (column.Values.Length != table.Rows)
            {
                throw new HelixInputException(
                    $"The trials' {column.Name} has {column.Values.Length:N0} entries, but their {all[0].Name} has {table.Rows:N0}. Give one for each trial.");
            }

            table.Add(column);
        }

        return table;
    }

    public static Column ToColumn(string name, Array values) => (values.Rank, Type.GetTypeCode(values.GetType().GetElementType())) switch
    {
        (1, TypeCode.String) => new(name, Array.ConvertAll((string?[])values, text => text ?? "")),
        (1, TypeCode.Boolean) => new(name, Array.ConvertAll((bool[])values, flag => flag ? 1L : 0), isBoolean: true),
        (1, >= TypeCode.SByte and <= TypeCode.Int64) => new(name, values.Cast<IConvertible>().Select(value => value.ToInt64(null)).ToArray()),
        (1, >= TypeCode.Single and <= TypeCode.Decimal) => new(name, values.Cast<IConvertible>().Select(value => value.ToDouble(null)).ToArray()),
        _ => throw new HelixInputException($"The trials' {name} is a {values.GetType().Name}. Give an array of numbers, booleans or text."),
    };
}
