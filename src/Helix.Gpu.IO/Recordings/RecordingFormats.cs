using Helix.Gpu.IO.Hdf5;
using Helix.Gpu.IO.Nwb;
using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.TrialFiles;

namespace Helix.Gpu.IO.Recordings;

/// <summary>Tells a recording's format from its content.</summary>
internal static class RecordingFormats
{
    public static Recording Open(string path)
    {
        var file = new Hdf5File(path);
        try
        {
            string? format = file.TextAttribute("", "format");
            return format == TrialFile.FormatName || file.IsDataset("trials/offset") ? new TrialFile(file)
                : format == ResultWriter.Fingerprints ? throw new HelixInputException($"{path} holds fingerprints, not spikes. Give the recording that it was made from.")
                : file.IsGroup("units") || file.TextAttribute("", "nwb_version") is not null ? new NwbRecording(file)
                : throw new HelixInputException(
                    $"{path} is neither a trial file nor NWB: it holds {Wording.List(file.Children(""))}. docs/formats.md shows how to write a trial file.");
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
