using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.Kilosort;

/// <summary>A folder with spike_times.npy. One of its files, given alone, is refused.</summary>
internal sealed class KilosortFormat : RecordingFormat
{
    public override bool CanBeProbe => true;

    public override bool Recognises(RecordingInput input) =>
        input.IsFolder ? File.Exists(Path.Combine(input.Path, KilosortRecording.TimesFile)) : IsPartOfFolder(input);

    public override RawRecording Open(RecordingInput input, SourceOptions options)
    {
        if (!input.IsFolder)
        {
            throw new HelixInputException($"{input.Path} is one part of a sorter's output. Give the folder that holds it.");
        }

        return new KilosortRecording(input.Path, options);
    }

    private static bool IsPartOfFolder(RecordingInput input) =>
        input.IsPlainFile && (input.Head is [0x93, (byte)'N', ..] || Path.GetFileName(input.Path) == PhyParameters.FileName);
}
