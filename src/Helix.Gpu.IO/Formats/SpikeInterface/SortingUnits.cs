using System.Globalization;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Formats.SpikeInterface;

/// <summary>A sorting's unit_ids. If all are whole numbers, even as text, they are the neurons' ids; else their positions are.</summary>
internal sealed class SortingUnits
{
    private readonly Dictionary<string, long> idOfName = [];

    public SortingUnits(string[] names, string place)
    {
        if (names.Length == 0)
        {
            throw new HelixInputException($"{place} lists no units. Check the sorting.");
        }

        Limits.CheckNeurons(names.Length, place);
        Names = names;
        long?[] numbers = Array.ConvertAll(names, Number);
        AreNumbers = numbers.All(number => number is not null);
        Ids = [.. numbers.Select((number, position) => AreNumbers ? number!.Value : position)];
        foreach (var (name, id) in names.Zip(Ids))
        {
            if (!idOfName.TryAdd(name, id))
            {
                throw new HelixInputException($"{place} lists unit {name} twice. Give each unit an id of its own.");
            }
        }
    }

    public string[] Names { get; }

    public long[] Ids { get; }

    public bool AreNumbers { get; }

    public long IdOf(string name, string place) => idOfName.TryGetValue(name, out long id)
        ? id
        : throw new HelixInputException($"{place} has a spike of unit '{name}', which is not in unit_ids. Save the sorting again.");

    public long IdAt(long position, string place) => (ulong)position < (ulong)Ids.Length
        ? Ids[position]
        : throw new HelixInputException(
            $"{place} holds {position}, but unit_ids lists {Wording.Count(Ids.Length, "unit")}. Save the sorting again.");

    /// <summary>007 is a name: as a number it could clash with 7.</summary>
    private static long? Number(string name) =>
        long.TryParse(name, CultureInfo.InvariantCulture, out long number) && number.ToString(CultureInfo.InvariantCulture) == name
            ? number
            : null;
}
