using System.Text;
using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;
using Helix.Gpu.Report.Drawing;
using Helix.Gpu.Report.Figures;
using static Helix.Gpu.Report.Page.Html;

namespace Helix.Gpu.Report.Page;

/// <summary>The report as one file that needs no network and runs no script. It opens with the verdicts, and the detail follows.</summary>
internal sealed class HtmlPage
{
    /// <summary>How every page begins, which tells one from a user's own file.</summary>
    public const string Opening = "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"generator\" content=\"Helix\">\n";

    private const int MostPairs = 120;
    private readonly StringBuilder page = new();
    private readonly Findings findings;
    private readonly List<DrawnFigure> unshown;
    private int shown;

    private HtmlPage(Findings findings, IReadOnlyList<DrawnFigure> figures)
    {
        this.findings = findings;
        unshown = [.. figures];
    }

    public static string Of(Findings findings, IReadOnlyList<DrawnFigure> figures)
    {
        var writer = new HtmlPage(findings, figures);
        writer.AddHead();
        writer.AddOverview();
        writer.AddVerdicts();
        writer.AddDetail();
        writer.AddMethods();
        return writer.page.ToString();
    }

    private void Add(string markup) => page.Append(markup).Append('\n');

    private void AddHead()
    {
        using var style = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream("report.css")!);
        Add($"""
            {Opening}<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            {Element("title", $"Helix: {findings.Run.Input}")}
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            {Element("h1", $"Helix report on {findings.Run.Input}")}
            {Element("p", Narrative.Data(findings))}
            """);
    }

    private void AddOverview()
    {
        if (findings.Verdicts.Count > 0)
        {
            Add("<table class=\"verdicts\">");
            foreach (var (key, verdict) in findings.Verdicts)
            {
                string answer = VerdictText.WordFor(verdict.Answer);
                Add($"<tr><td><a href=\"#on-{key}\">{Text(VerdictText.Asked(key))}</a></td><td class=\"{answer.Replace(' ', '-')}\">{answer}</td></tr>");
            }

            Add("</table>");
            string wholeTrials = findings.Times is null || findings.IsOneTrial ? "" : " They are asked of whole trials, not of the sliding windows.";
            Add(Element("p", $"Pure noise gets any yes in at most {100 * findings.Alpha:G3} % of reports. “Not found” does not show that there is no effect.{wholeTrials}"));
        }

        var warnings = findings.Run.Warnings.Select(warning => Element("li", warning));
        Add(findings.Run.Warnings.Count == 0 ? "<p>There were no warnings.</p>" : $"<ul class=\"warnings\">\n{string.Join('\n', warnings)}\n</ul>");
    }

    private void AddVerdicts()
    {
        foreach (string key in findings.Verdicts.Keys)
        {
            Add($"<h2 id=\"on-{key}\">{Text(VerdictText.Asked(key))}</h2>");
            Add(Element("p", VerdictText.Answered(findings, key)));
            if (key == Question.Sequences && findings.Evidence.Sequences is { Found.Sequences: var sequences })
            {
                page.Append(Table("Sequences", true, SequenceText.Header, sequences.Select(SequenceText.Row)));
            }

            unshown.FindAll(drawn => VerdictText.FiguresOf(key).Contains(drawn.Figure.Name)).ForEach(AddFigure);
        }
    }

    private void AddDetail()
    {
        Add("<h2>Detail</h2>");
        foreach (string paragraph in Narrative.Detail(findings))
        {
            Add(Element("p", paragraph));
        }

        if (findings.Labels is { } labels)
        {
            AddTables(labels);
        }

        while (unshown.Count > 0)
        {
            AddFigure(unshown[0]);
        }
    }

    private void AddFigure(DrawnFigure drawn)
    {
        unshown.Remove(drawn);
        shown++;
        var figure = drawn.Figure;
        Add($"""
            <figure id="{figure.Name}">
            <img alt="{Text(figure.Title)}" width="{figure.Width}" height="{figure.Height}" src="data:image/png;base64,{Convert.ToBase64String(drawn.Png)}">
            <figcaption>{Element("b", $"Figure {shown}. {figure.Title}.")} {Text(figure.Caption)}</figcaption>
            </figure>
            """);
    }

    private void AddTables(Labels labels)
    {
        string[] LabelRow(string name, int label) => [name, labels.NameOf(label), $"{labels.RowsOf(label).Length:N0}"];
        bool explainsFigures = labels.Names.Where((name, label) => name != labels.NameOf(label)).Any();
        page.Append(Table("Labels", explainsFigures, ["label", "in figures", $"{findings.RowNoun}s"], labels.Names.Select(LabelRow)));

        if (findings.Contrast is { } contrast)
        {
            string[] PairRow((int First, int Second) pair, int at) =>
                [labels.Names[pair.First], labels.Names[pair.Second], Wording.List(contrast.Differing(at, findings.Fingerprints), 20)];
            page.Append(Table("Helices that differ, pair by pair", false, ["label", "label", "helices"], contrast.Pairs.Take(MostPairs).Select(PairRow)));
        }

        string[] header = ["epoch", "in figures", "fingerprints", "counts alone", "chance", "corrected for the search"];
        page.Append(Table("Epochs", true, header, findings.ByEpoch.Select(EpochRow)));
    }

    private string[] EpochRow((string Name, Decoded Result) epoch, int at) =>
    [
        epoch.Name,
        Style.NameOf(epoch.Name, at),
        Numbers.Accuracy(epoch.Result.Timing),
        epoch.Result.Counts is { } counts ? Numbers.Accuracy(counts) : "",
        Numbers.Chance(epoch.Result.Timing),
        Numbers.P(findings.CorrectedForSearch(epoch.Result.Timing)),
    ];

    private void AddMethods() => Add($"""
        <h2>How this was made</h2>
        <table>
        <tr><th>Command</th><td>{Element("code", findings.Run.Command)}</td></tr>
        <tr><th>Version</th>{Element("td", findings.Run.Version)}</tr>
        <tr><th>Device</th>{Element("td", findings.Run.Device)}</tr>
        <tr><th>Verification</th>{Element("td", findings.Run.Verification)}</tr>
        <tr><th>Files</th><td>results.h5 holds the numbers, and the folder figures each figure as PNG and SVG.</td></tr>
        </table>
        <h2>Methods, to adapt for a paper</h2>
        {Element("p", MethodsText.Of(findings))}
        </body>
        </html>
        """);
}
