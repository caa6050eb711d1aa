using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.TrialFiles;

/// <summary>A trial file says that it is one, or has the trials' offsets.</summary>
internal sealed class TrialFileFormat : RecordingFormat
{
    private static readonly string[] Required = ["trials/offset", "spikes/time", "spikes/neuron", "neurons/id"];

    public override bool Recognises(RecordingInput input)
    {
        if (input.Hdf5 is not { } file)
        {
            return false;
        }

        // In a .mat file, trials.offset is as likely to be when a stimulus ended.
        bool isMatlab = input.Head.AsSpan().StartsWith("MATLAB"u8);
        return file.TextAttribute("", "format") == TrialFile.FormatName
            || (isMatlab ? Array.TrueForAll(Required, file.IsDataset) : file.IsDataset("trials/offset"));
    }

    public override RawRecording Open(RecordingInput input, SourceOptions options) => new TrialFile(input.Hdf5!);
}
