using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.Sonata;

/// <summary>A SONATA spike file has timestamps under /spikes.</summary>
internal sealed class SonataFormat : RecordingFormat
{
    public override bool TakesPopulation => true;

    public override bool Recognises(RecordingInput input) => input.Hdf5 is { } file && SonataRecording.Populations(file).Length > 0;

    public override RawRecording Open(RecordingInput input, SourceOptions options) => new SonataRecording(input.Hdf5!, options);
}
