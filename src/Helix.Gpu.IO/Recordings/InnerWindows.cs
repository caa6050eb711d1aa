using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Recordings;

/// <summary>A table of any number of windows inside trials that own their spikes, each on its trial's clock.</summary>
/// <param name="Stored">The recording's own trials.</param>
/// <param name="Owners">For each window, the row of its trial there.</param>
internal sealed record InnerWindows(TrialTable Stored, long[] Owners)
{
    public const string OwnerColumn = "stored_trial";

    /// <summary>Gives each window its trial's spikes, and those of its trial's columns that the table lacks.</summary>
    public static TrialTable Place(TrialTable given, Column column, RawRecording recording, ReadOptions options)
    {
        var stored = recording.ReadTrials("trials");
        var table = given.Columns;
        int trials = stored.Columns.Rows;
        if (column.Values is not long[] owners || owners.Any(owner => owner < 0 || owner >= trials))
        {
            throw new HelixInputException(
                $"{table.Place}: {column.Name} must count the trials of {recording.Path}, in whole numbers from 0 to {trials - 1}. "
                + "Correct it, or give the recording that the table was made from.");
        }

        if (options.Sliding is not null && !AreGrouped(owners))
        {
            throw new HelixInputException(
                $"{table.Place}: {OptionName.Sliding} needs the windows of a trial to follow each other. Sort the rows by {column.Name}.");
        }

        table.AddAll(stored.Columns.Take(Array.ConvertAll(owners, owner => (int)owner)));
        return given with { Offsets = stored.Offsets, Inner = new(stored, owners) };
    }

    private static bool AreGrouped(long[] owners)
    {
        int runs = owners.Where((owner, row) => row == 0 || owner != owners[row - 1]).Count();
        return runs == owners.Distinct().Count();
    }
}
