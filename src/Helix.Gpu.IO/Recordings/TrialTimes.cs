using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Recordings;

/// <summary>A trial table's times: which columns hold them, and in what unit.</summary>
/// <param name="table">The trials.</param>
/// <param name="units">A column's cell in the row of units, by its name.</param>
internal sealed class TrialTimes(Table table, IReadOnlyDictionary<string, string>? units = null)
{
    private static readonly string[] StartNames =
        ["start", "starttime", "starttimes", "starts", "starttimesec", "tstart", "trialstart", "intervals0"];

    private static readonly string[] StopNames =
    [
        "stoptime", "stop", "stoptimes", "stops", "stoptimesec", "tstop", "trialstop", "intervals1",
        "endtime", "end", "endtimes", "ends", "tend", "trialend",
    ];

    private static readonly string[] EventNames = ["onset", "timestamp"];
    private static readonly string[] DurationNames = ["duration"];

    public static string[] KnownNames => [.. StartNames, .. StopNames, .. EventNames, .. DurationNames];

    /// <summary>True if only an event's time stands for the start.</summary>
    public bool HasOnlyEvents => Find(StartNames) is null && Find(DurationNames) is null;

    /// <summary>Events and durations that are not numbers are passed over, as they may be only labels.</summary>
    public TrialTable ToTrials()
    {
        Limits.CheckTrials(table.Rows, table.Place);
        double[]? starts = Seconds(Find(StartNames) ?? Numeric(Find(EventNames)));
        double[]? stops = Seconds(Find(StopNames));
        if (stops is null && starts is not null && Seconds(Numeric(Find(DurationNames))) is { } durations && durations.Any(IsSomeTime))
        {
            stops = [.. starts.Zip(durations, (start, duration) => start + duration)];
        }

        return new(table, starts, stops);
    }

    /// <summary>Explains the events and durations that <see cref="ToTrials"/> could not use, where the options need them.</summary>
    public void CheckEvents(ReadOptions options)
    {
        var start = Find(StartNames) ?? Find(EventNames);
        if (start is null || options.Align is not null)
        {
            return;
        }

        Seconds(start);
        if (options.Window is not null || Find(StopNames) is not null || Seconds(Find(DurationNames)) is not { } durations)
        {
            return;
        }

        int without = durations.Count(duration => !IsSomeTime(duration));
        string problem = $"{table.Place} has a zero or missing duration for {without:N0} of {Wording.Count(table.Rows, "trial")}. "
            + $"Such a trial needs a window: give the seconds from each {start.Name} with {OptionName.Window.Taking("A:B")}.";
        if (without > 0 && without == table.Rows)
        {
            throw new HelixInputException(problem);
        }

        if (without > 0)
        {
            options.Source.Warn(problem);
        }
    }

    /// <summary>The table with the event that windows are aligned to in seconds.</summary>
    public Table WithEventInSeconds(ReadOptions options)
    {
        if (options.Align is null || table.Find(options.Align) is not { } column || PerSecond(column) == 1)
        {
            return table;
        }

        options.Source.Warn($"{table.Place} gives {column.Name} in another unit than seconds. It was converted, in the result too.");
        var converted = new Table(table.Place, table.Rows);
        foreach (string name in table.Names)
        {
            converted.Add(name, () => name == column.Name ? new(name, Seconds(column)!) : table.Find(name)!);
        }

        return converted;
    }

    private static bool IsSomeTime(double duration) => duration != 0 && !double.IsNaN(duration);

    private static Column? Numeric(Column? column) => column?.Numbers() is null ? null : column;

    private Column? Find(string[] keys)
    {
        string? WithUnit(string key) => table.Names.FirstOrDefault(name => UnitText.Split(name) is (var stem, { } unit)
            && UnitText.PerSecond(unit) is not null
            && Table.Key(stem) == key);
        return table.FindAny(keys)
            ?? (keys.Select(WithUnit).FirstOrDefault(name => name is not null) is { } found ? table.Find(found) : null);
    }

    private double[]? Seconds(Column? column)
    {
        if (column is null)
        {
            return null;
        }

        double[] times = table.Numbers(column.Name, "a trial's window");
        double perSecond = PerSecond(column);
        return perSecond == 1 ? times : Array.ConvertAll(times, time => time / perSecond);
    }

    private double PerSecond(Column column)
    {
        string unit = UnitText.OfTimes(table.Place, column.Name, units?.GetValueOrDefault(column.Name)) ?? "s";
        return UnitText.PerSecond(unit)
            ?? throw new HelixInputException($"{table.Place} gives {column.Name} in {unit}, with no rate. Give it in seconds.");
    }
}
