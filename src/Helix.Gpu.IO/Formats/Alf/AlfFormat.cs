using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.Alf;

/// <summary>A folder with spikes.times.npy, in any namespace and any revision.</summary>
internal sealed class AlfFormat : RecordingFormat
{
    public override bool CanBeProbe => true;

    public override bool Recognises(RecordingInput input) =>
        input.IsFolder && new AlfFolder(input.Path).Find("spikes", "times") is not null;

    public override RawRecording Open(RecordingInput input, SourceOptions options) =>
        new AlfRecording(input.Path, new(input.Path), options);
}
