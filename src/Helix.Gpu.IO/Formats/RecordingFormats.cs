using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats;

/// <summary>Tells a recording's format from its content.</summary>
internal static class RecordingFormats
{
    // The first that recognises the input opens it. The other formats are loaded only if none of these does.
    private static readonly RecordingFormat[] Foremost =
    [
        new TrialFiles.TrialFileFormat(),
        new ResultFiles.ResultFileFormat(),
        new Matlab.MatlabFormat(),
        new Nwb.NwbFormat(),
    ];

    public static RawRecording Open(IReadOnlyList<string> paths, SourceOptions options)
    {
        var input = RecordingInput.Of(paths);
        RecordingFormat format;
        RawRecording recording;
        try
        {
            format = Choose(input);
            recording = format.Open(input, options);
        }
        catch
        {
            input.Hdf5?.Dispose();
            throw;
        }

        if (OptionNotTaken(format, options) is { } option)
        {
            recording.Dispose();
            throw new HelixInputException($"{option} does not apply to {recording.Path}, whose format is {recording.Format}. Leave it out.");
        }

        return recording;
    }

    /// <summary>The sorter's format that one path is in; null if there is none.</summary>
    public static RecordingFormat? OfProbe(RecordingInput input) =>
        Array.Find(Others(), format => format.CanBeProbe && format.Recognises(input));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static RecordingFormat[] Others() =>
    [
        new Sonata.SonataFormat(),
        new Probes.ProbesFormat(),
        new Kilosort.KilosortFormat(),
        new Alf.AlfFormat(),
        new SpikeInterface.SpikeInterfaceFormat(),
        new Neuroscope.NeuroscopeFormat(),
        new SpikeTables.SpikeTableFormat(),
    ];

    private static RecordingFormat Choose(RecordingInput input)
    {
        var format = Recognise(input, Foremost) ?? Recognise(input, Others());
        if (input.IsFolder && format is null or { IsLastResort: true })
        {
            RefuseParentOfRecordings(input.Path);
        }

        return format ?? throw Unrecognised(input);
    }

    private static RecordingFormat? Recognise(RecordingInput input, RecordingFormat[] formats)
    {
        foreach (var format in formats)
        {
            if (format.Recognises(input))
            {
                return format;
            }
        }

        return null;
    }

    private static OptionName? OptionNotTaken(RecordingFormat format, SourceOptions options) => options switch
    {
        { Variable: not null } when !format.TakesVariable => OptionName.Variable,
        { Columns: not null } when !format.TakesColumns => OptionName.Columns,
        { Population: not null } when !format.TakesPopulation => OptionName.Population,
        _ => null,
    };

    private static void RefuseParentOfRecordings(string folder)
    {
        var nearby = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 3 };
        string[] recordings = [.. Directory.EnumerateDirectories(folder, "*", nearby).Where(HoldsRecording).Order()];
        if (recordings.Length > 0)
        {
            throw new HelixInputException(
                $"{folder} holds no spikes itself. "
                + $"Give one of the folders in it, or several probes together: {Wording.List(recordings, 8)}.");
        }
    }

    private static bool HoldsRecording(string folder)
    {
        var input = RecordingInput.OfFolder(folder);
        return Foremost.Concat(Others()).Any(format => !format.IsLastResort && format.Recognises(input));
    }

    /// <summary>Only an HDF5 file or a folder can be left over: anything else is tried as text.</summary>
    private static HelixInputException Unrecognised(RecordingInput input)
    {
        if (input.Hdf5 is { } file)
        {
            return new($"{file.Path} is not a trial file, NWB, SONATA or MATLAB: it holds {Wording.List(file.Children(""))}. "
                + "docs/formats.md shows how to write a trial file.");
        }

        return new($"{input.Path} has no spike_times.npy (Kilosort, Phy), spikes.times.npy (ALF), numpysorting_info.json "
            + "(SpikeInterface), .res and .clu files (Neuroscope), or .dat or .gdf files (NEST). Check the path.");
    }
}
