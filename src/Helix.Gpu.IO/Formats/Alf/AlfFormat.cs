using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.Alf;

/// <summary>A folder with spikes.times.npy, in any namespace.</summary>
internal sealed class AlfFormat : RecordingFormat
{
    public override bool Recognises(RecordingInput input) => input.IsFolder && AlfFolder.Files(input.Path, "spikes").Contains("times");

    public override RawRecording Open(RecordingInput input, SourceOptions options) => new AlfRecording(input.Path);
}
