using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Formats.SpikeTables;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Recordings;

/// <summary>Finds the trials that the options ask for: in the recording, in a table file, or as one window on its clock.</summary>
internal static class TrialTables
{
    public static TrialTable Find(RawRecording recording, ReadOptions options, SpikeTimes times)
    {
        TrialTable Apply(Table table, Dictionary<string, string>? units = null)
        {
            var trialTimes = new TrialTimes(table, units);
            var given = trialTimes.ToTrials() with { Columns = trialTimes.WithEventInSeconds(options) };
            if (!recording.IsCutIntoTrials)
            {
                trialTimes.CheckEvents(options);
                return given;
            }

            if (table.Find(InnerWindows.OwnerColumn) is { } owners)
            {
                trialTimes.CheckEvents(options);
                return InnerWindows.Place(given, owners, recording, options);
            }

            // Where trials own their spikes, an onset alone is an event within the trial.
            given = trialTimes.HasOnlyEvents ? given with { Starts = null } : given;
            return Describe(recording.ReadTrials("trials"), given, recording, options, times);
        }

        if (options.GivenTrials is { } inMemory)
        {
            return Apply(inMemory);
        }

        string name = options.Trials ?? "trials";
        if (recording.TrialTables.Contains(name))
        {
            return recording.ReadTrials(name);
        }

        if (File.Exists(options.Trials))
        {
            string[] knownNames = [.. TrialTimes.KnownNames, .. SpikeColumns.TrialNames, Table.Key(options.Align ?? "start")];
            var table = TableFile.Read(name, knownNames, options.Source, out var units);
            return Apply(table, units);
        }

        if (name == "none" && (recording.IsCutIntoTrials || options.Align is not null))
        {
            string obstacle = options.Align is null ? $"{recording.Path}, whose spikes are stored by trial" : $"{OptionName.Align}";
            throw new HelixInputException($"{OptionName.Table.SetTo("none", "\"none\"")} does not go with {obstacle}. Leave it out.");
        }

        if (options.Trials is not (null or "none") || options.Align is not null)
        {
            throw new HelixInputException(
                $"{recording.Path} has no table '{name}', and there is no such file. "
                + $"Its tables for {OptionName.Table} are: {Wording.List(recording.TrialTables)}.");
        }

        return AsOneTrial(recording, options, times) with { IsStandIn = true };
    }

    /// <summary>True if neither the recording nor the options give any window.</summary>
    public static bool AreAbsent(RawRecording recording, ReadOptions options)
    {
        if (options is not { GivenTrials: null, Align: null, Window: null, Sliding: null, Trials: null or "none" })
        {
            return false;
        }

        return !recording.IsCutIntoTrials && !recording.TrialTables.Contains(options.Trials ?? "trials") && !File.Exists(options.Trials);
    }

    public static HelixInputException NoTrials(RawRecording recording) => new(
        $"{recording.Path} has no trials to use. Give a window on its clock with {OptionName.Window.Taking("A:B")}, "
        + $"windows along it with {OptionName.Sliding.Taking("WIDTH:STEP")}, "
        + $"or a table with {OptionName.Table} (it has: {Wording.List(recording.TrialTables)}).");

    /// <summary>A table's start and stop, by their usual names; or else an event's onset or timestamp, and its duration.</summary>
    public static TrialTable Of(Table table) => new TrialTimes(table).ToTrials();

    /// <summary>Without a table, the recording is one trial: from time 0 for a window, or over all its spikes for sliding ones.</summary>
    private static TrialTable AsOneTrial(RawRecording recording, ReadOptions options, SpikeTimes times)
    {
        var noColumns = new Table(recording.Path, 1);
        if (options.Window is not null)
        {
            return new(noColumns, Starts: [0], Stops: null);
        }

        if (options.Sliding is var (_, step) && times.Range(0, recording.SpikeCount) is { Length: >= 0 } spikes)
        {
            return new(noColumns, Starts: [Math.Floor(spikes.Start / step) * step], Stops: [spikes.Stop]);
        }

        return options.MayTakeWhole ? WholeRecording.Stretches(recording, options, times) : throw NoTrials(recording);
    }

    /// <summary>Adds a table's rows to trials that own their spikes: matched by trial number where both have one, else in order.</summary>
    private static TrialTable Describe(TrialTable own, TrialTable given, RawRecording recording, ReadOptions options, SpikeTimes times)
    {
        var table = given.Columns;
        if (own.Starts is null
            && own.Columns.Find("trial")?.Values is long[] numbers
            && table.FindAny(SpikeColumns.TrialNames)?.Values is long[] listed)
        {
            if (numbers.Except(listed).ToArray() is [_, ..] missing)
            {
                throw new HelixInputException(
                    $"{table.Place} has no row for trials {Wording.List(missing, 5)} of {recording.Path}. Add them, or number both alike.");
            }

            if (listed.Distinct().Count() != listed.Length)
            {
                throw new HelixInputException($"{table.Place} lists a trial twice. Give each one row.");
            }

            int[] order = [.. Enumerable.Range(0, listed.Length).OrderBy(row => listed[row])];
            double[]? InOrder(double[]? values) => values is null ? null : Column.Take(values, order);
            given = new(table.Take(order), InOrder(given.Starts), InOrder(given.Stops));
            own = own with { Offsets = OffsetsOf(listed, numbers, own.Offsets!) };
        }
        else if (table.Rows == own.Columns.Rows)
        {
            table.AddAll(own.Columns);
        }
        else
        {
            throw new HelixInputException(
                $"{table.Place} has {table.Rows:N0} rows, but {recording.Path} has {own.Columns.Rows:N0} trials. "
                + $"Give one row for each, in order; or name the trial that each window lies in, in a column {InnerWindows.OwnerColumn}.");
        }

        if (own.Starts is not null)
        {
            return own with { Columns = table };
        }

        bool isOnTrialClock = given.Starts is { } starts && ClockOf(recording, starts, own.Offsets!, options, times) == SpikeClock.Trial;
        return given with { Offsets = own.Offsets, Origins = isOnTrialClock ? given.Starts : null };
    }

    /// <summary>Offsets for the listed trials, in order of number. One that only the table knows had no spikes.</summary>
    private static long[] OffsetsOf(long[] listed, long[] stored, long[] storedOffsets)
    {
        long OffsetOf(long number)
        {
            int at = Array.BinarySearch(stored, number);
            return storedOffsets[at >= 0 ? at : ~at];
        }

        return [.. listed.Order().Select(OffsetOf), storedOffsets[^1]];
    }

    /// <summary>On the session's clock a trial's spikes lie near its start; on its own they lie near 0.</summary>
    private static SpikeClock ClockOf(RawRecording recording, double[] starts, long[] offsets, ReadOptions options, SpikeTimes times)
    {
        if (options.SpikeClock is not null || !recording.MayBeOnSessionClock)
        {
            return options.SpikeClock ?? SpikeClock.Trial;
        }

        bool CanTell(int row) => offsets[row + 1] > offsets[row] && double.IsFinite(starts[row]) && starts[row] != 0;
        bool IsNearItsStart(int row)
        {
            double firstSpike = times.Range(offsets[row], offsets[row + 1]).Start;
            return Math.Abs(firstSpike - starts[row]) < Math.Abs(firstSpike);
        }

        int[] telling = [.. Enumerable.Range(0, starts.Length).Where(CanTell)];
        double sessionShare = telling.Length == 0 ? 1 : (double)telling.Count(IsNearItsStart) / telling.Length;
        if (sessionShare is > 0.1 and < 0.9)
        {
            throw new HelixInputException(
                $"The times in {recording.Path} could count from the session's start or from each trial's. "
                + $"Say which with {OptionName.SpikeClock.Taking("session|trial")}.");
        }

        var clock = sessionShare >= 0.9 ? SpikeClock.Session : SpikeClock.Trial;
        string whose = clock == SpikeClock.Trial ? "each trial's" : "the session's";
        options.Source.Warn(
            $"The times in {recording.Path} are taken to count from {whose} start. {OptionName.SpikeClock} says otherwise.");
        return clock;
    }
}
