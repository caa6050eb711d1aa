using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.SpikeTables;

/// <summary>Any plain file is tried as text. So are several, or a folder of them, as NEST writes one for each process.</summary>
internal sealed class SpikeTableFormat : RecordingFormat
{
    public override bool TakesColumns => true;

    public override bool TakesPopulation => true;

    // The raw voltages beside a sorter's folder are named .dat too.
    public override bool IsLastResort => true;

    public override bool Recognises(RecordingInput input) =>
        input.IsFolder ? FilesIn(input.Path).Length > 0 : input.IsPlainFile || input.IsSeveralPaths;

    public override RawRecording Open(RecordingInput input, SourceOptions options) =>
        new TextRecording(input.Path, input.IsFolder ? FilesIn(input.Path) : input.Paths, options);

    private static string[] FilesIn(string folder) =>
        [.. Directory.GetFiles(folder).Where(file => Path.GetExtension(file) is ".dat" or ".gdf").Order(StringComparer.Ordinal)];
}
