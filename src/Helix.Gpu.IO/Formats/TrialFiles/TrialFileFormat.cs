using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.TrialFiles;

/// <summary>A trial file says that it is one, or has the trials' offsets.</summary>
internal sealed class TrialFileFormat : RecordingFormat
{
    public override bool Recognises(RecordingInput input) =>
        input.Hdf5 is { } file && (file.TextAttribute("", "format") == TrialFile.FormatName || file.IsDataset("trials/offset"));

    public override RawRecording Open(RecordingInput input, SourceOptions options) => new TrialFile(input.Hdf5!);
}
