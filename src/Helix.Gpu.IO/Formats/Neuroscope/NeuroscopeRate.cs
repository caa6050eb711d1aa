using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats.Neuroscope;

/// <summary>A sampling rate, and the XML file that states it.</summary>
internal sealed record NeuroscopeRate(double Hertz, string File)
{
    /// <summary>From the XML that was given, else the session's own, else the others if they agree.</summary>
    public static NeuroscopeRate? Find(string folder, string session, string? given, Action<string> warn)
    {
        string own = given ?? Path.Combine(folder, $"{session}.xml");
        string[] files = System.IO.File.Exists(own) ? [own] : [.. Directory.GetFiles(folder, "*.xml").Order(StringComparer.Ordinal)];
        NeuroscopeRate[] rates = [.. files.Select(file => SideTables.TryRead(file, () => Read(file), warn)).OfType<NeuroscopeRate>()];
        if (rates.DistinctBy(rate => rate.Hertz).Count() > 1)
        {
            string names = Wording.List(rates.Select(rate => Path.GetFileName(rate.File)));
            warn($"{folder} has no {session}.xml, and {names} give different rates.");
            return null;
        }

        return rates.FirstOrDefault();
    }

    private static NeuroscopeRate? Read(string path)
    {
        using var file = new InputFile(path);
        try
        {
            using var reader =
                XmlReader.Create(file.Stream, new() { DtdProcessing = DtdProcessing.Ignore, MaxCharactersInDocument = 1 << 24 });
            string? stated = XDocument.Load(reader).Descendants("acquisitionSystem").Elements("samplingRate").FirstOrDefault()?.Value;
            bool isNumber = double.TryParse(stated, NumberStyles.Float, CultureInfo.InvariantCulture, out double hertz);
            return isNumber && hertz is > 0 and < 1e12 ? new(hertz, path) : null;
        }
        catch (XmlException cause)
        {
            throw new HelixInputException($"{path} cannot be read as XML ({cause.Message})", cause);
        }
    }
}
