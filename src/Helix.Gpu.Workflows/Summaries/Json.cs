using System.Text.Json.Nodes;

namespace Helix.Gpu.Workflows.Summaries;

/// <summary>JSON arrays built without the serializer's reflection, which is slow to start.</summary>
internal static class Json
{
    public static JsonArray Array(IEnumerable<string> values) => [.. values.Select(value => (JsonNode)value)];

    public static JsonArray Array(IEnumerable<int> values) => [.. values.Select(value => (JsonNode)value)];

    public static JsonArray Array(IEnumerable<JsonNode> values) => [.. values];
}
