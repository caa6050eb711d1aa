using System.Net;

namespace Helix.Gpu.Report.Page;

/// <summary>Markup in which a user's text stays text.</summary>
internal static class Html
{
    public static string Text(string text) =>
        WebUtility.HtmlEncode(string.Concat(text.Select(character => char.IsControl(character) ? '\uFFFD' : character)));

    public static string Element(string tag, string text) => $"<{tag}>{Text(text)}</{tag}>";

    /// <summary>A table that can be folded away; nothing if it has no rows.</summary>
    public static string Table(string title, bool isOpen, string[] header, IEnumerable<string[]> rows)
    {
        string body = string.Concat(rows.Select(row => Row("td", row)));
        string opening = isOpen ? "<details open>" : "<details>";
        return body.Length == 0 ? "" : $"{opening}{Element("summary", title)}\n<table>\n{Row("th", header)}{body}</table>\n</details>\n";
    }

    private static string Row(string tag, string[] cells) => $"<tr>{string.Concat(cells.Select(cell => Element(tag, cell)))}</tr>\n";
}
