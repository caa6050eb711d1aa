using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Formats.Alf;
using Helix.Gpu.IO.Formats.Kilosort;
using Helix.Gpu.IO.Formats.Matlab;
using Helix.Gpu.IO.Formats.Nwb;
using Helix.Gpu.IO.Formats.Sonata;
using Helix.Gpu.IO.Formats.SpikeTables;
using Helix.Gpu.IO.Formats.TrialFiles;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats;

/// <summary>Tells a recording's format from its content.</summary>
internal static class RecordingFormats
{
    /// <summary>Several paths are text files of one recording, as NEST writes one for each process.</summary>
    public static RawRecording Open(IReadOnlyList<string> paths, SourceOptions options)
    {
        var recording = paths is [var only] ? Open(only, options) : new TextRecording(paths[0], paths, options);
        string? idle = options.Variable is not null && recording is not MatlabRecording ? "--variable"
            : options.Columns is not null && recording is not TextRecording ? "--columns"
            : options.Population is not null && recording is not (SonataRecording or NwbRecording or TextRecording) ? "--population"
            : null;
        if (idle is not null)
        {
            recording.Dispose();
            throw new HelixInputException($"{idle} does not apply to {recording.Path}, whose format is {recording.Format}. Leave it out.");
        }

        return recording;
    }

    private static RawRecording Open(string path, SourceOptions options)
    {
        if (Directory.Exists(path))
        {
            return OpenFolder(path, options);
        }

        byte[] head;
        using (var input = new InputFile(path))
        {
            head = input.Head(10);
        }

        return Hdf5File.IsHdf5(path) ? OpenHdf5(new(path), head.AsSpan().StartsWith("MATLAB"u8), options)
            : head.AsSpan().StartsWith("MATLAB 5.0"u8) ? throw new HelixInputException($"{path} is an older kind of .mat file. Save it again in MATLAB with: save('new.mat', 'VARIABLE', '-v7.3')")
            : head is [0x93, (byte)'N', ..] || System.IO.Path.GetFileName(path) == "params.py" ? throw new HelixInputException($"{path} is one part of a sorter's output. Give the folder that holds it.")
            : new TextRecording(path, [path], options);
    }

    private static RawRecording OpenFolder(string folder, SourceOptions options)
    {
        static bool IsSorted(string path) => KilosortRecording.IsIn(path) || AlfRecording.IsIn(path);
        string[] texts = [.. Directory.GetFiles(folder).Where(file => Path.GetExtension(file) is ".dat" or ".gdf").Order(StringComparer.Ordinal)];
        return KilosortRecording.IsIn(folder) ? new KilosortRecording(folder, options)
            : AlfRecording.IsIn(folder) ? new AlfRecording(folder)
            : Directory.EnumerateDirectories(folder, "*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 3 }).Where(IsSorted).Order().ToArray() is [_, ..] inside
                ? throw new HelixInputException($"{folder} holds no spikes itself. Give one of the folders in it: {Wording.List(inside, 8)}.")
            : texts.Length > 0 ? new TextRecording(folder, texts, options)
            : throw new HelixInputException($"{folder} has no spike_times.npy (Kilosort, Phy), spikes.times.npy (ALF), or .dat or .gdf files (NEST). Check the path.");
    }

    private static RawRecording OpenHdf5(Hdf5File file, bool isMatlab, SourceOptions options)
    {
        try
        {
            string? format = file.TextAttribute("", "format");
            return format == TrialFile.FormatName || file.IsDataset("trials/offset") ? new TrialFile(file)
                : format is ResultWriter.Fingerprints or ResultWriter.Comparison or ResultWriter.Contrast
                    ? throw new HelixInputException($"{file.Path} is a result ({format}), not spikes. Give the recording that it was made from.")
                : isMatlab ? new MatlabRecording(file, options)
                : file.IsGroup("units") || file.TextAttribute("", "nwb_version") is not null ? new NwbRecording(file, options)
                : SonataRecording.Populations(file) is [_, ..] populations ? new SonataRecording(file, populations, options)
                : throw new HelixInputException(
                    $"{file.Path} is not a trial file, NWB, SONATA or MATLAB: it holds {Wording.List(file.Children(""))}. docs/formats.md shows how to write a trial file.");
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
