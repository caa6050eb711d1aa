using Helix.Gpu.IO.Containers.Mat;
using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.Matlab;

/// <summary>A .mat file begins with MATLAB's header. Version 7.3 is HDF5; version 4 has no header, and is refused.</summary>
internal sealed class MatlabFormat : RecordingFormat
{
    public override bool TakesVariable => true;

    public override bool Recognises(RecordingInput input) => input.IsPlainFile
        ? input.Head.AsSpan().StartsWith("MATLAB 5.0"u8) || Mat5File.IsHeader(input.Head) || Mat5File.IsVersion4(input.Head)
        : input.Head.AsSpan().StartsWith("MATLAB"u8);

    public override RawRecording Open(RecordingInput input, SourceOptions options)
    {
        if (input.Hdf5 is not null)
        {
            return Open(new Mat73File(input.Hdf5), options);
        }

        if (Mat5File.IsVersion4(input.Head))
        {
            throw new HelixInputException(
                $"{input.Path} is a MATLAB v4 file, which cannot hold cells or structs. "
                + "Put each neuron's spike times in a cell, and save it with: save('new.mat', 'VARIABLE', '-v7')");
        }

        var file = new Mat5File(input.Path, options.MemoryBytes, options.Cancellation);
        try
        {
            return Open(file, options);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static RawRecording Open(MatFile file, SourceOptions options)
    {
        var variable = new VariableSearch(file, options).Choose();
        return variable.IsBinned ? new BinnedRecording(file, variable, options) : new MatlabRecording(file, variable, options);
    }
}
