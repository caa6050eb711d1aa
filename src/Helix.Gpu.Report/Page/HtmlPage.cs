using System.Net;
using System.Text;
using Helix.Gpu.Messages;
using Helix.Gpu.Report.Drawing;
using Helix.Gpu.Report.Figures;

namespace Helix.Gpu.Report.Page;

/// <summary>The report as one file that needs no network and runs no script.</summary>
internal static class HtmlPage
{
    /// <summary>How every page begins, which tells one from a user's own file.</summary>
    public const string Opening = "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"generator\" content=\"Helix\">\n";

    private const int MostPairs = 120;

    public static string Of(Findings findings, IReadOnlyList<DrawnFigure> figures)
    {
        using var style = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream("report.css")!);
        var run = findings.Run;
        var page = new StringBuilder($"""
            {Opening}<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            {Element("title", $"Helix: {run.Input}")}
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            {Element("h1", $"Helix report on {run.Input}")}

            """);
        page.AppendJoin('\n', Narrative.Summary(findings).Select(sentence => Element("p", sentence)));
        page.Append(run.Warnings.Count == 0 ? "\n<p>There were no warnings.</p>\n" : $"\n<ul class=\"warnings\">\n{string.Join('\n', run.Warnings.Select(warning => Element("li", warning)))}\n</ul>\n");
        page.Append(Tables(findings)).Append("<h2>Figures</h2>\n");
        foreach (var (at, (figure, png, _)) in figures.Index())
        {
            page.Append(null, $"""
                <figure id="{figure.Name}">
                <img alt="{Text(figure.Title)}" width="{figure.Width}" height="{figure.Height}" src="data:image/png;base64,{Convert.ToBase64String(png)}">
                <figcaption>{Element("b", $"Figure {at + 1}. {figure.Title}.")} {Text(figure.Caption)}</figcaption>
                </figure>

                """);
        }

        return page.Append(null, $"""
            <h2>How this was made</h2>
            <table>
            <tr><th>Command</th><td>{Element("code", run.Command)}</td></tr>
            <tr><th>Version</th>{Element("td", run.Version)}</tr>
            <tr><th>Device</th>{Element("td", run.Device)}</tr>
            <tr><th>Verification</th>{Element("td", run.Verification)}</tr>
            <tr><th>Files</th><td>results.h5 holds the numbers, and the folder figures each figure as PNG and SVG.</td></tr>
            </table>
            <h2>Methods, to adapt for a paper</h2>
            {Element("p", Narrative.Methods(findings))}
            </body>
            </html>

            """).ToString();
    }

    private static string Text(string text) => WebUtility.HtmlEncode(string.Concat(text.Select(character => char.IsControl(character) ? '\uFFFD' : character)));

    private static string Element(string tag, string text) => $"<{tag}>{Text(text)}</{tag}>";

    private static string Tables(Findings findings)
    {
        if (findings.Labels is not { } labels)
        {
            return "";
        }

        bool isKey = labels.Names.Where((name, label) => name != labels.NameOf(label)).Any();
        return Table("Labels", isKey, ["label", "in figures", $"{findings.RowNoun}s"], labels.Names.Select(string[] (name, label) => [name, labels.NameOf(label), $"{labels.RowsOf(label).Length:N0}"]))
            + Table("Helices that differ, pair by pair", false, ["label", "label", "helices"], findings.Contrast?.Pairs.Take(MostPairs).Select(
                string[] (pair, at) => [labels.Names[pair.First], labels.Names[pair.Second], Wording.List(findings.Contrast.Differing(at, findings.Fingerprints), 20)]) ?? [])
            + Table("Epochs", true, ["epoch", "in figures", "timing", "counts alone", "chance"], findings.ByEpoch.Select(
                string[] (epoch, at) => [epoch.Name, Style.NameOf(epoch.Name, at), $"{epoch.Result.Timing.Accuracy:0.0 %}", $"{epoch.Result.Counts?.Accuracy:0.0 %}", $"{epoch.Result.Timing.Chance:0.0 %}"]));
    }

    private static string Table(string title, bool isOpen, string[] header, IEnumerable<string[]> rows)
    {
        static string Row(string tag, string[] cells) => $"<tr>{string.Concat(cells.Select(cell => Element(tag, cell)))}</tr>\n";
        string body = string.Concat(rows.Select(row => Row("td", row)));
        return body.Length == 0 ? "" : $"<details{(isOpen ? " open" : "")}>{Element("summary", title)}\n<table>\n{Row("th", header)}{body}</table>\n</details>\n";
    }
}
