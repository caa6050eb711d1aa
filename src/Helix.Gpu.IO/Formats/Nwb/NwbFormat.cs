using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.Nwb;

/// <summary>An NWB file has a units table, or states its version.</summary>
internal sealed class NwbFormat : RecordingFormat
{
    public override bool TakesPopulation => true;

    public override bool Recognises(RecordingInput input) =>
        input.Hdf5 is { } file && (file.IsGroup("units") || file.TextAttribute("", "nwb_version") is not null);

    public override RawRecording Open(RecordingInput input, SourceOptions options) => new NwbRecording(input.Hdf5!, options);
}
