using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.Matlab;

/// <summary>A .mat file begins with MATLAB's name. Version 7.3 is HDF5; older ones are refused.</summary>
internal sealed class MatlabFormat : RecordingFormat
{
    public override bool TakesVariable => true;

    public override bool Recognises(RecordingInput input) => input.Head.AsSpan().StartsWith(input.IsPlainFile ? "MATLAB 5.0"u8 : "MATLAB"u8);

    public override RawRecording Open(RecordingInput input, SourceOptions options)
    {
        if (input.Hdf5 is null)
        {
            throw new HelixInputException(
                $"{input.Path} is an older kind of .mat file. Save it again in MATLAB with: save('new.mat', 'VARIABLE', '-v7.3')");
        }

        return new MatlabRecording(input.Hdf5, options);
    }
}
