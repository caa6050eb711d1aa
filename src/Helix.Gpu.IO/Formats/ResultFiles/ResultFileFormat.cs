using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Results;

namespace Helix.Gpu.IO.Formats.ResultFiles;

/// <summary>Helix's own results are easily given in place of a recording, so they are refused by name.</summary>
internal sealed class ResultFileFormat : RecordingFormat
{
    public override bool Recognises(RecordingInput input) =>
        KindOf(input) is ResultWriter.Fingerprints or ResultWriter.Comparison or ResultWriter.Contrast or ResultWriter.Sequences;

    public override RawRecording Open(RecordingInput input, SourceOptions options) =>
        throw new HelixInputException($"{input.Path} is a result ({KindOf(input)}), not spikes. Give the recording that it was made from.");

    private static string? KindOf(RecordingInput input) => input.Hdf5?.TextAttribute("", "format");
}
