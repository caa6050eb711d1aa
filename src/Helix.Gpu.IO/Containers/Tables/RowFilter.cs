using Helix.Gpu.IO.Containers.Unicode;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Containers.Tables;

/// <summary>A condition on a column, such as KSLabel=good,mua or depth&lt;900. A missing number meets none.</summary>
/// <param name="Option">Names it in messages.</param>
/// <param name="Column">The column's name.</param>
/// <param name="Relation">=, !=, &lt;, &lt;=, &gt; or &gt;=.</param>
/// <param name="Value">For = and != it may list several, with commas.</param>
internal sealed record RowFilter(string Option, string Column, string Relation, string Value)
{
    public static RowFilter Parse(string option, string text)
    {
        int at = text.AsSpan().IndexOfAny("=!<>");
        int length = text.AsSpan(at + 1) is ['=', ..] ? 2 : 1;
        string? relation = at > 0 ? text.Substring(at, length) : null;
        if (relation is null or "!")
        {
            throw new HelixInputException(
                $"{option} is '{text}', but must be a column, then =, !=, <, <=, > or >=, then a value: such as group=good or depth<900.");
        }

        string column = text[..at].Trim();
        string value = text[(at + length)..].Trim();
        return new(option, column, relation == "==" ? "=" : relation, value);
    }

    /// <summary>The rows that meet every filter. It refuses filters that leave none.</summary>
    public static int[] Matching(Table table, IReadOnlyList<RowFilter> filters)
    {
        int[] rows = Consecutive.From(0, table.Rows);
        foreach (var filter in filters)
        {
            var column = table.Get(filter.Column, filter.Option);
            int[] before = rows;
            rows = Array.FindAll(rows, filter.Test(table, column));
            if (rows.Length == 0)
            {
                string held = Wording.List(before.Select(column.Text).Distinct(), 12);
                throw new HelixInputException($"{filter.Option} {filter} leaves nothing. {column.Name} holds: {held}.");
            }
        }

        return rows;
    }

    public override string ToString() => $"{Column}{Relation}{Value}";

    private Predicate<int> Test(Table table, Column column)
    {
        string[] values = Value.Split(',', StringSplitOptions.TrimEntries);
        bool comparesNumbers = column.TextNumbers is not null && values.All(value => TextNumbers.Read(value) is not null);
        if (Relation is "=" or "!=" && column.Values is string[] texts && !comparesNumbers)
        {
            return TestText(Array.ConvertAll(texts, CanonicalText.Of), values);
        }

        double[] numbers = column.Numbers() ?? throw table.HoldsText(column, Option);
        string unit = column.TextNumbers?.Unit ?? "";
        double[] limits = Array.ConvertAll(Relation is "=" or "!=" ? values : [Value], value => Number(value, unit));

        // A float32 column holds 0.1 as 0.100000001…, which must still equal 0.1.
        bool isNarrow = column.Values is double[] && numbers.All(number => double.IsNaN(number) || (float)number == number);
        limits = Array.ConvertAll(limits, limit => isNarrow ? (float)limit : limit);
        return Relation switch
        {
            "=" => row => Array.Exists(limits, limit => numbers[row] == limit),
            "!=" => row => !double.IsNaN(numbers[row]) && !Array.Exists(limits, limit => numbers[row] == limit),
            "<" => row => numbers[row] < limits[0],
            "<=" => row => numbers[row] <= limits[0],
            ">" => row => numbers[row] > limits[0],
            _ => row => numbers[row] >= limits[0],
        };
    }

    private Predicate<int> TestText(string[] texts, string[] values)
    {
        // Letter case is ignored unless the column needs it to tell its values apart.
        bool caseMatters = texts.Distinct().Count() != texts.Distinct(StringComparer.OrdinalIgnoreCase).Count();
        var comparer = caseMatters ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

        // A value with a comma in it is one value if the column has it.
        string whole = CanonicalText.Of(Value);
        var wanted = new HashSet<string>(texts.Contains(whole, comparer) ? [whole] : values.Select(CanonicalText.Of), comparer);
        return row => wanted.Contains(texts[row].Trim()) == (Relation == "=");
    }

    private double Number(string text, string columnUnit)
    {
        if (bool.TryParse(text, out bool flag))
        {
            return flag ? 1 : 0;
        }

        if (TextNumbers.Read(text) is var (number, unit) && (unit.Length == 0 || unit == columnUnit))
        {
            return number;
        }

        string remedy = columnUnit.Length > 0 ? $"The column is in {columnUnit}; give a number of those." : "Give a number.";
        throw new HelixInputException($"{Option} {this} compares a column of numbers with '{text}'. {remedy}");
    }
}
