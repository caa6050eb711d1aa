using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats.Probes;

/// <summary>Several paths, of which some are a sorter's output. Several text files are one recording, and not this.</summary>
internal sealed class ProbesFormat : RecordingFormat
{
    public override bool TakesPopulation => true;

    public override bool Recognises(RecordingInput input) =>
        input.IsSeveralPaths && input.Paths.Any(path => Directory.Exists(path) || FormatOf(path) is not null);

    public override RawRecording Open(RecordingInput input, SourceOptions options)
    {
        var formats = input.Paths.Select(path => FormatOf(path) ?? throw NotAProbe(path)).ToArray();
        if (options.Population is not null && !formats.Any(format => format.TakesPopulation))
        {
            throw new HelixInputException($"{OptionName.Population} applies to none of {Wording.List(input.Paths)}. Leave it out.");
        }

        // Probes share their trials, and would each warn of them.
        var said = new HashSet<string>();
        var shared = options with { MemoryBytes = options.MemoryBytes / formats.Length, Warn = WarnOnce };
        var probes = new List<RawRecording>();
        try
        {
            foreach (var (path, format) in input.Paths.Zip(formats))
            {
                probes.Add(format.Open(RecordingInput.Of([path]), shared));
            }

            RefuseRepeats(probes);
            return new ProbesRecording([.. probes], options);
        }
        catch
        {
            probes.ForEach(probe => probe.Dispose());
            throw;
        }

        void WarnOnce(string warning)
        {
            if (said.Add(warning))
            {
                options.Warn(warning);
            }
        }
    }

    private static RecordingFormat? FormatOf(string path)
    {
        var input = RecordingInput.Of([path]);
        using var hdf5 = input.Hdf5;
        return hdf5 is null ? RecordingFormats.OfProbe(input) : null;
    }

    private static HelixInputException NotAProbe(string path) => new(
        $"{path} is not the output of Kilosort, Phy, ALF, SpikeInterface or Neuroscope, so it cannot be one of several probes. "
        + "Give the folder that holds each probe's spikes, or this path alone.");

    /// <summary>A probe's first file holds its spike times, by whatever path it was reached.</summary>
    private static void RefuseRepeats(List<RawRecording> probes)
    {
        foreach (var probe in probes)
        {
            string times = Resolved(probe.Files[0]);
            if (probes.Find(other => other != probe && other.Files.Any(file => Resolved(file) == times)) is { } twin)
            {
                throw new HelixInputException(
                    $"{probe.Path} and {twin.Path} hold the same spikes, which would count twice. Give each probe once.");
            }
        }
    }

    private static string Resolved(string path)
    {
        var entry = new FileInfo(path);
        var target = entry.LinkTarget is null ? entry : entry.ResolveLinkTarget(returnFinalTarget: true)!;
        return Path.GetDirectoryName(target.FullName) is { } folder ? Path.Combine(Resolved(folder), target.Name) : target.FullName;
    }
}
