using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats;

/// <summary>How one format is recognised and opened. Each has a folder here, and a line in <see cref="RecordingFormats"/>.</summary>
internal abstract class RecordingFormat
{
    public virtual bool TakesVariable => false;

    public virtual bool TakesColumns => false;

    public virtual bool TakesPopulation => false;

    /// <summary>True for a sorter's output, of which several can be read together.</summary>
    public virtual bool CanBeProbe => false;

    /// <summary>True if it recognises by little evidence, so that another format's recording in a subfolder outranks it.</summary>
    public virtual bool IsLastResort => false;

    /// <summary>Also true for input that only this format can explain, which <see cref="Open"/> then refuses.</summary>
    public abstract bool Recognises(RecordingInput input);

    /// <summary>The recording takes over <see cref="RecordingInput.Hdf5"/>. If this throws, the caller closes that file.</summary>
    public abstract RawRecording Open(RecordingInput input, SourceOptions options);
}
