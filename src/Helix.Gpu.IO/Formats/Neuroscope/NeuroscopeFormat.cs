using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats.Neuroscope;

/// <summary>A folder of .res and .clu files. Its XML stands for the session, and a .res or .clu for that shank.</summary>
internal sealed class NeuroscopeFormat : RecordingFormat
{
    public override bool TakesPopulation => true;

    public override bool CanBeProbe => true;

    public override bool Recognises(RecordingInput input) => Shanks(input).Any(shank => shank.IsComplete);

    public override RawRecording Open(RecordingInput input, SourceOptions options)
    {
        var shanks = Shanks(input);
        string[] sessions = [.. shanks.Where(shank => shank.IsComplete).Select(shank => shank.Session).Distinct()];
        string? xml = IsXml(input) ? input.Path : null;
        string? named = options.Population ?? Array.Find(sessions, session => session == Path.GetFileNameWithoutExtension(xml));
        string chosen = SourceOptions.Choose(input.Path, $"{OptionName.Population}", named, sessions, "sessions");
        shanks = Array.FindAll(shanks, shank => shank.Session == chosen);
        foreach (var shank in shanks.Where(shank => !shank.IsComplete))
        {
            string missing = shank.Samples is null ? ".res" : ".clu";
            options.Warn($"Left out shank {shank.Number}: {shank.Samples ?? shank.Clusters} has no {missing} beside it.");
        }

        var rate = NeuroscopeRate.Find(FolderOf(input), chosen, xml, options.Warn);
        return new NeuroscopeRecording(input.Path, Array.FindAll(shanks, shank => shank.IsComplete), rate, options);
    }

    private static bool IsXml(RecordingInput input) => input.IsPlainFile && Path.GetExtension(input.Path) == ".xml";

    private static string FolderOf(RecordingInput input) =>
        input.IsFolder ? input.Path : Path.GetDirectoryName(Path.GetFullPath(input.Path))!;

    private static Shank[] Shanks(RecordingInput input)
    {
        if (input.IsFolder || IsXml(input))
        {
            return Shank.In(FolderOf(input));
        }

        string name = Path.GetFileName(input.Path);
        bool mayBeShank = name.Contains(".res", StringComparison.Ordinal) || name.Contains(".clu", StringComparison.Ordinal);
        bool IsGiven(Shank shank) => Path.GetFileName(shank.Samples) == name || Path.GetFileName(shank.Clusters) == name;
        return input.IsPlainFile && mayBeShank ? Array.FindAll(Shank.In(FolderOf(input)), IsGiven) : [];
    }
}
