using System.Globalization;

namespace Helix.Gpu.Native.Protocol;

/// <summary>A value in a request. It is read here for its form; the settings check its range.</summary>
internal readonly struct Argument(string name, JsonElement value, Request request)
{
    private const int MostShown = 60;

    public string Name => name;

    public bool IsNull => value.ValueKind is JsonValueKind.Null or JsonValueKind.Undefined;

    public bool IsText => value.ValueKind == JsonValueKind.String;

    public bool IsList => value.ValueKind == JsonValueKind.Array;

    /// <summary>Null unless it is an array.</summary>
    public string? ArrayType => Array?.Type;

    private ForeignArray? Array => Tagged(Request.ArrayKey) is { } index ? request.ArrayAt(index.GetInt32()) : null;

    public string Text() => IsText ? value.GetString()! : throw Bad("text");

    public string? TextOrNull() => IsNull ? null : Text();

    public bool Flag() => value.ValueKind is JsonValueKind.True or JsonValueKind.False ? value.GetBoolean() : throw Bad("True or False");

    public double Number() => value.ValueKind == JsonValueKind.Number ? value.GetDouble()
        : Tagged(Request.NumberKey) is { } special ? double.Parse(special.GetString()!, CultureInfo.InvariantCulture)
        : throw Bad("a number");

    /// <summary>Also from a float that is whole, such as 1e4.</summary>
    public long Whole()
    {
        const double LargestExact = 1L << 53;
        if (value.ValueKind == JsonValueKind.Number && value.TryGetInt64(out long whole))
        {
            return whole;
        }

        bool isWhole = value.ValueKind == JsonValueKind.Number && double.IsInteger(Number()) && Math.Abs(Number()) <= LargestExact;
        return isWhole ? (long)Number() : throw Bad("a whole number");
    }

    public int Integer() => Narrow(Whole());

    public int Narrow(long whole) => whole == (int)whole ? (int)whole : throw Bad("below 2³¹");

    /// <summary>From a list, an array or one number.</summary>
    public long[] Wholes() => ArrayType switch
    {
        null => OneOrMore(item => item.Whole()),
        "int32" => System.Array.ConvertAll(Memory<int>("int32").ToArray(), number => (long)number),
        _ => Memory<long>("int64").ToArray(),
    };

    public T[] List<T>(Func<Argument, T> read)
    {
        if (!IsList)
        {
            throw Bad("a list");
        }

        var items = new List<T>();
        foreach (var item in value.EnumerateArray())
        {
            items.Add(read(new(name, item, request)));
        }

        return [.. items];
    }

    public T[] OneOrMore<T>(Func<Argument, T> read) => IsList ? List(read) : [read(this)];

    /// <summary>The items of a list that must have so many.</summary>
    public Argument[] Items(int count, string expected) =>
        IsList && value.GetArrayLength() == count ? List(item => item) : throw Bad(expected);

    /// <summary>The entries of a mapping, each under its key; none if it is null.</summary>
    public List<Argument> Entries()
    {
        var entries = new List<Argument>();
        if (!IsNull)
        {
            foreach (var entry in value.ValueKind == JsonValueKind.Object ? value.EnumerateObject() : throw Bad("a mapping"))
            {
                entries.Add(new(entry.Name, entry.Value, request));
            }
        }

        return entries;
    }

    /// <summary>Of numbers, booleans or text; a copy.</summary>
    public Array Column() => ArrayType switch
    {
        null => List(cell => cell.Text()),
        "float64" => Memory<double>("float64").ToArray(),
        "bool" => System.Array.ConvertAll(Memory<byte>("bool").ToArray(), flag => flag != 0),
        _ => Wholes(),
    };

    /// <summary>The caller's own memory.</summary>
    public Memory<T> Memory<T>(string type)
        where T : unmanaged
    {
        if (Array is not { } array || array.Type != type)
        {
            throw Bad($"an array of {type}");
        }

        return array.Length <= int.MaxValue
            ? new ForeignMemory<T>(array.Address, (int)array.Length).Memory
            : throw new HelixInputException($"{name} has {array.Length:N0} values, and the limit is 2³¹ − 1. Split it, or use a file.");
    }

    public T Handle<T>()
        where T : class => Handles.Get<T>(Tagged(Request.HandleKey)?.GetInt64() ?? 0);

    public HelixInputException Bad(string expected) => new($"{name} is {Shown()}, but must be {expected}.");

    private JsonElement? Tagged(string key) =>
        value.ValueKind == JsonValueKind.Object && value.TryGetProperty(key, out var tagged) ? tagged : null;

    private string Shown() => value.ValueKind switch
    {
        _ when IsNull => "None",
        _ when ArrayType is { } type => $"an array of {type}",
        JsonValueKind.True or JsonValueKind.False => $"{value.GetBoolean()}",
        JsonValueKind.Object => Tagged(Request.NumberKey)?.GetString() ?? "a mapping",
        _ => value.GetRawText() is { Length: > MostShown } whole ? $"{whole[..MostShown]}…" : value.GetRawText(),
    };
}
