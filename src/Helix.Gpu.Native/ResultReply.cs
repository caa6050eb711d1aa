using Helix.Gpu.Native.Protocol;
using Helix.Gpu.Workflows;
using Helix.Gpu.Workflows.Arrays;
using Helix.Gpu.Workflows.Summaries;

namespace Helix.Gpu.Native;

/// <summary>Lays out a result: its summary, and its datasets as arrays.</summary>
internal sealed class ResultReply(Reply reply)
{
    // A file's datasets are read at once, so that the result outlives the file. One with more values than this waits until it is wanted.
    private const long MostValuesUnasked = 1 << 24;

    private readonly JsonObject datasets = [];
    private readonly JsonObject unread = [];

    public static JsonNode Read(Reply reply, ResultData data, string name) => reply.Array(data.Values(name), data.Shape(name));

    /// <param name="command">As the command line names it.</param>
    /// <param name="result">Nothing else may use its arrays afterwards.</param>
    /// <param name="further">Arrays that its datasets lack.</param>
    public JsonObject Of(string command, Result result, IEnumerable<NamedArray> further)
    {
        var answer = Lay(result.Data, isFile: result.Output is not null, further);
        answer["command"] = command == "inspect" ? "info" : command;
        answer["summary"] = JsonNode.Parse(result.ToJson());
        answer["text"] = Json.Array(result.Describe());
        answer["output"] = result.Output;
        answer["html"] = (result as AnalyzeResult)?.Html;
        return answer;
    }

    public JsonObject OfFile(string path)
    {
        var saved = SavedResult.Open(path);
        var answer = Lay(saved.Data, isFile: true, saved.Further);
        answer["command"] = saved.Command;
        answer["summary"] = saved.Summary;
        answer["text"] = Json.Array([$"{path}, from {saved.Command}."]);
        answer["output"] = path;
        answer["html"] = saved.Html;
        return answer;
    }

    private JsonObject Lay(ResultData data, bool isFile, IEnumerable<NamedArray> further)
    {
        foreach (string name in data.Names)
        {
            var shape = data.Shape(name);
            if (isFile && shape.Aggregate(1L, (values, length) => values * length) > MostValuesUnasked)
            {
                unread[name] = Reply.Shape(shape);
            }
            else
            {
                datasets[name] = reply.Array(data.Values(name), shape);
            }
        }

        foreach (var (name, values, shape) in further)
        {
            datasets[name] ??= reply.Array(values, shape);
        }

        return new()
        {
            ["format"] = data.Format,
            ["provenance"] = SavedResult.ProvenanceOf(data),
            ["datasets"] = datasets,
            ["unread"] = unread,
            ["data"] = unread.Count > 0 ? reply.Handle(data) : null,
        };
    }
}
