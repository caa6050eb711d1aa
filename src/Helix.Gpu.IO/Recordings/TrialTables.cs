using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Formats.SpikeTables;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Recordings;

/// <summary>Finds the trials that the options ask for: in the recording, in a table file, or as one window on its clock.</summary>
internal static class TrialTables
{
    private static readonly string[] StartNames = ["start", "starttime", "starttimes", "starts", "starttimesec", "tstart", "trialstart", "intervals0"];
    private static readonly string[] StopNames = ["stoptime", "stop", "stoptimes", "stops", "stoptimesec", "tstop", "trialstop", "intervals1", "endtime", "end", "endtimes", "ends", "tend", "trialend"];

    public static TrialTable Find(RawRecording recording, ReadOptions options, SpikeTimes times)
    {
        string name = options.Trials ?? "trials", tables = Wording.List(recording.TrialTables);
        if (recording.TrialTables.Contains(name))
        {
            return recording.ReadTrials(name);
        }

        if (File.Exists(options.Trials))
        {
            var table = Of(TableFile.Read(name, [.. StartNames, .. StopNames, .. SpikeColumns.TrialNames, Table.Key(options.Align ?? "start")], options.Source));
            return recording.IsCutIntoTrials ? Describe(recording.ReadTrials("trials"), table, recording, options, times) : table;
        }

        if (name == "none" && (recording.IsCutIntoTrials || options.Align is not null))
        {
            throw new HelixInputException($"--trials none does not go with {(options.Align is null ? $"{recording.Path}, whose spikes are stored by trial" : "--align")}. Leave it out.");
        }

        return options.Trials is not (null or "none") || options.Align is not null
            ? throw new HelixInputException($"{recording.Path} has no table '{name}', and there is no such file. Its tables for --trials are: {tables}.")
            : options.Window is not null ? new(new(recording.Path, 1), [0], null)
            : options.Sliding is var (_, step) && times.Range(0, recording.SpikeCount) is { Length: >= 0 } spikes ? new(new(recording.Path, 1), [Math.Floor(spikes.Start / step) * step], [spikes.Stop])
            : throw new HelixInputException(
                $"{recording.Path} has no trials to use. Give a window on its clock with --window A:B, windows along it with --sliding WIDTH:STEP, or a table with --trials (it has: {tables}).");
    }

    /// <summary>A table's start and stop, by their usual names.</summary>
    public static TrialTable Of(Table table)
    {
        double[]? Times(string[] names) => table.FindAny(names) is { } column ? table.Numbers(column.Name, "a trial's window") : null;
        Limits.CheckTrials(table.Rows, table.Place);
        return new(table, Times(StartNames), Times(StopNames));
    }

    /// <summary>Adds a table's rows to trials that own their spikes: matched by trial number where both have one, else in order.</summary>
    private static TrialTable Describe(TrialTable own, TrialTable given, RawRecording recording, ReadOptions options, SpikeTimes times)
    {
        var table = given.Columns;
        if (own.Starts is null && own.Columns.Find("trial")?.Values is long[] numbers && table.FindAny(SpikeColumns.TrialNames)?.Values is long[] listed)
        {
            if (numbers.Except(listed).ToArray() is [_, ..] missing)
            {
                throw new HelixInputException($"{table.Place} has no row for trials {Wording.List(missing, 5)} of {recording.Path}. Add them, or number both alike.");
            }

            // Trials that only the table knows had no spikes.
            long[] all = [.. listed.Order()];
            int[] rows = [.. Enumerable.Range(0, listed.Length).OrderBy(row => listed[row])];
            given = all.Distinct().Count() == all.Length ? Of(table = table.Take(rows)) : throw new HelixInputException($"{table.Place} lists a trial twice. Give each one row.");
            own = own with { Offsets = [.. all.Select(number => own.Offsets![Array.BinarySearch(numbers, number) is var at && at >= 0 ? at : ~at]), own.Offsets![^1]] };
        }
        else if (table.Rows == own.Columns.Rows)
        {
            table.AddAll(own.Columns);
        }
        else
        {
            throw new HelixInputException($"{table.Place} has {table.Rows:N0} rows, but {recording.Path} has {own.Columns.Rows:N0} trials. Give one row for each, in order.");
        }

        return own.Starts is not null ? own with { Columns = table }
            : given with { Offsets = own.Offsets, Origins = given.Starts is { } starts && ClockOf(recording, starts, own.Offsets!, options, times) == SpikeClock.Trial ? starts : null };
    }

    /// <summary>On the session's clock a trial's spikes lie near its start; on its own they lie near 0.</summary>
    private static SpikeClock ClockOf(RawRecording recording, double[] starts, long[] offsets, ReadOptions options, SpikeTimes times)
    {
        if (options.SpikeClock is not null || recording is not TextRecording)
        {
            return options.SpikeClock ?? SpikeClock.Trial;
        }

        var votes = Enumerable.Range(0, starts.Length).Where(row => offsets[row + 1] > offsets[row] && double.IsFinite(starts[row]) && starts[row] != 0)
            .Select(row => (Spikes: times.Range(offsets[row], offsets[row + 1]), Start: starts[row]))
            .Select(trial => Math.Abs(trial.Spikes.Start - trial.Start) < Math.Abs(trial.Spikes.Start) ? 1.0 : 0).DefaultIfEmpty(1).Average();
        var clock = votes >= 0.9 ? SpikeClock.Session : votes <= 0.1 ? SpikeClock.Trial : throw new HelixInputException(
            $"The times in {recording.Path} could count from the session's start or from each trial's. Say which with --spike-clock session|trial.");
        options.Source.Warn($"The times in {recording.Path} are taken to count from {(clock == SpikeClock.Trial ? "each trial's" : "the session's")} start. --spike-clock says otherwise.");
        return clock;
    }
}
