using System.Text.Json;
using System.Text.Json.Nodes;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Workflows.Reports;

namespace Helix.Gpu.Workflows.Arrays;

/// <summary>Any result that Helix wrote, with as much of its summary as it keeps.</summary>
/// <param name="Command">The one that wrote it.</param>
/// <param name="Data">None for the CSV of trace.</param>
/// <param name="Summary">With the keys of the command line.</param>
internal sealed record SavedResult(string Command, ResultData Data, JsonObject Summary)
{
    private const string TraceHeading = "trial,neuron,time,helix,residual";

    public IReadOnlyList<NamedArray> Further { get; private init; } = [];

    /// <summary>The page of a report's folder.</summary>
    public string? Html { get; private init; }

    /// <param name="path">A file, or the folder of a report.</param>
    public static SavedResult Open(string path)
    {
        if (File.Exists(path) && IsTrace(path))
        {
            var columns = ReadTrace(path);
            return new("trace", ResultData.None, new() { ["traced_spikes"] = columns[0].Values.Length }) { Further = columns };
        }

        var data = ResultData.Open(path);
        var provenance = ProvenanceOf(data) ?? [];
        var summary = (provenance["findings"] ?? provenance["search"] ?? provenance["run"])?.DeepClone() as JsonObject;
        string page = Path.Combine(path, ReportFolder.PageName);
        return new(CommandOf(data, provenance), data, summary ?? []) { Html = File.Exists(page) ? File.ReadAllText(page) : null };
    }

    /// <summary>Null if there is none, as in a trial file that a user wrote.</summary>
    public static JsonObject? ProvenanceOf(ResultData data)
    {
        try
        {
            return data.Provenance is { Length: > 0 } text ? JsonNode.Parse(text) as JsonObject : null;
        }
        catch (JsonException cause)
        {
            throw new HelixInputException("The result's provenance is damaged. Compute it again.", cause);
        }
    }

    private static string CommandOf(ResultData data, JsonObject provenance) => data.Format switch
    {
        _ when provenance.ContainsKey("findings") => "analyze",
        ResultWriter.Fingerprints => data.Names.Contains("p") ? "significance" : "transform",
        ResultWriter.Comparison => "compare",
        ResultWriter.Contrast => "contrast",
        ResultWriter.Sequences => "sequences",
        _ => "simulate",
    };

    private static bool IsTrace(string path)
    {
        using var file = new InputFile(path);
        return System.Text.Encoding.UTF8.GetString(file.Head(TraceHeading.Length)) == TraceHeading;
    }

    private static NamedArray[] ReadTrace(string path)
    {
        string[] names = File.ReadLines(path).First().Split(',');
        bool hasRows = File.ReadLines(path).Skip(1).Any();
        var table = hasRows ? TableFile.Read(path, names, new(_ => { })) : null;
        Array ValuesOf(string name)
        {
            bool isWhole = name is "trial" or "neuron" or "helix";
            if (table is null)
            {
                return isWhole ? Array.Empty<long>() : Array.Empty<double>();
            }

            return isWhole ? table.Get(name, "a trace").Values : table.Numbers(name, "a trace");
        }

        return Array.ConvertAll(names, name => new NamedArray(name, ValuesOf(name)));
    }
}
