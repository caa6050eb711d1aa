using Helix.Gpu.Native.Protocol;
using Helix.Gpu.Workflows;
using Helix.Gpu.Workflows.Settings;

namespace Helix.Gpu.Native;

/// <summary>Reads an option as the type of its property.</summary>
internal static class OptionValues
{
    private static readonly Dictionary<Type, Func<Argument, object>> Readers = new()
    {
        [typeof(bool)] = option => option.Flag(),
        [typeof(int)] = option => option.Integer(),
        [typeof(double)] = option => option.Number(),
        [typeof(string)] = option => option.Text(),
        [typeof(long)] = option => Bytes(option),
        [typeof((double, double))] = option => Seconds(option),
        [typeof((int, int))] = option => Shard(option),
        [typeof(IReadOnlyList<string>)] = option => option.OneOrMore(item => item.Text()),
        [typeof(IReadOnlyList<long>)] = option => option.Wholes(),
        [typeof(IReadOnlyList<int>)] = option => Array.ConvertAll(option.Wholes(), option.Narrow),
        [typeof(IReadOnlyList<Epoch>)] = option => option.List(Epoch),
        [typeof(IReadOnlyList<IReadOnlyList<(int, double)>>)] = option => option.List(condition => condition.OneOrMore(PlantedHelix)),
    };

    public static object Read(Argument option, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        return type.IsEnum ? Choice(option, type) : Readers[type](option);
    }

    private static object Choice(Argument option, Type type)
    {
        object[] choices = [.. Enum.GetValues(type).Cast<object>()];
        string[] words = Array.ConvertAll(choices, OptionText.Of);
        int index = option.IsText ? Array.IndexOf(words, option.Text().ToLowerInvariant()) : -1;
        return index >= 0 ? choices[index] : throw option.Bad($"one of \"{string.Join("\", \"", words)}\"");
    }

    private static long Bytes(Argument option) =>
        option.IsText ? FrontEnd.ParseBytes(option.Text()) ?? throw option.Bad("bytes, or a size such as \"512M\" or \"2G\"") : option.Whole();

    private static (double, double) Seconds(Argument option)
    {
        var pair = option.Items(2, "a pair of numbers, in seconds");
        return (pair[0].Number(), pair[1].Number());
    }

    private static (int, int) Shard(Argument option)
    {
        var pair = option.Items(2, "a pair (I, N), such as (0, 4)");
        return (pair[0].Integer(), pair[1].Integer());
    }

    private static Epoch Epoch(Argument option)
    {
        var parts = option.Items(3, "a name, a column and a window");
        return new(parts[0].Text(), parts[1].Text(), Seconds(parts[2]));
    }

    private static (int, double) PlantedHelix(Argument option)
    {
        if (!option.IsList)
        {
            return (option.Integer(), 0);
        }

        var pair = option.Items(2, "a helix, or a pair of a helix and its shift");
        return (pair[0].Integer(), pair[1].Number());
    }
}
