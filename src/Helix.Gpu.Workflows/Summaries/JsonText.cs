using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace Helix.Gpu.Workflows.Summaries;

/// <summary>
/// The same text as ToJsonString gives. Setting up that method's writer and its tables of escapes is a tenth of a small job,
/// so it gets only the values that need it.
/// </summary>
internal static class JsonText
{
    public static string Of(JsonNode? node) => node switch
    {
        null => "null",
        JsonObject members => OfObject(members),
        JsonArray items => $"[{string.Join(',', items.Select(Of))}]",
        _ => OfValue(node),
    };

    private static string OfObject(JsonObject members)
    {
        var text = new StringBuilder("{");
        foreach (var (name, value) in members)
        {
            text.Append(text.Length > 1 ? "," : "").Append(Quoted(name)).Append(':').Append(Of(value));
        }

        return text.Append('}').ToString();
    }

    private static string OfValue(JsonNode value) => value.GetValue<object>() switch
    {
        string text => Quoted(text),
        bool flag => flag ? "true" : "false",
        int number => number.ToString(CultureInfo.InvariantCulture),
        long number => number.ToString(CultureInfo.InvariantCulture),
        _ => value.ToJsonString(),
    };

    private static string Quoted(string text)
    {
        var quoted = new StringBuilder().Append('"');
        foreach (char character in text)
        {
            if (character is < ' ' or > '~')
            {
                return JsonValue.Create(text).ToJsonString();
            }

            quoted.Append(EscapeOf(character) ?? character.ToString());
        }

        return quoted.Append('"').ToString();
    }

    private static string? EscapeOf(char printable) => printable switch
    {
        '\\' => @"\\",
        '"' or '&' or '\'' or '+' or '<' or '>' or '`' => @"\u00" + ((int)printable).ToString("X2", CultureInfo.InvariantCulture),
        _ => null,
    };
}
