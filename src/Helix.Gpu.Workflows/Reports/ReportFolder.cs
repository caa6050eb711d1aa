using System.Text;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.Results.Claims;
using Helix.Gpu.Messages;
using Helix.Gpu.Report.Figures;
using Helix.Gpu.Report.Page;

namespace Helix.Gpu.Workflows.Reports;

/// <summary>The folder of a report. Its files appear only when all are complete, and no one else's are touched.</summary>
internal sealed class ReportFolder : IDisposable
{
    public const string ResultsName = "results.h5", PageName = "report.html";
    private readonly string folder;
    private readonly IReadOnlyList<string> inputs;
    private readonly bool mayReplace;
    private readonly Claim? claim;
    private readonly OutputFolder made;
    private readonly OutputFolder? madeForFigures;
    private readonly PendingFiles pending = new();

    public ReportFolder(string folder, IReadOnlyList<string> inputs, bool force, CancellationToken cancellation = default)
    {
        this.folder = folder;
        this.inputs = inputs;
        made = new(folder, OptionName.Output);
        try
        {
            mayReplace = force || IsHelixPage(Page);
            madeForFigures = new(Path.Combine(folder, "figures"), OptionName.Output);
            Results = new(Path.Combine(folder, ResultsName), inputs, force, cancellation);
            claim = Results.Hold();
            foreach (string path in FigureFiles.Append(Page))
            {
                Checked(path);
            }

            // The figures have a folder of their own, which must be writable too.
            new PendingFile(Checked(FigureFiles.First())).Dispose();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Page => Path.Combine(folder, PageName);

    public OutputPath Results { get; }

    private IEnumerable<string> FigureFiles => Gallery.Names.SelectMany(name => new[] { FigureFile(name, "png"), FigureFile(name, "svg") });

    /// <summary>Writes the page and the figures under hidden names.</summary>
    public void Prepare(string page, DrawnFigure[] figures)
    {
        foreach (var drawn in figures)
        {
            pending.Add(Checked(FigureFile(drawn.Figure.Name, "png")), drawn.Png);
            pending.Add(Checked(FigureFile(drawn.Figure.Name, "svg")), drawn.Svg);
        }

        pending.Add(Checked(Page), Encoding.UTF8.GetBytes(page));
    }

    /// <summary>Gives them their names, and removes the other figures of an earlier report.</summary>
    public void Commit()
    {
        pending.Commit();
        foreach (string stale in FigureFiles.Except(pending.Names))
        {
            File.Delete(stale);
        }

        claim!.Sweep(Path.Combine(folder, "figures"));
    }

    public void Dispose()
    {
        pending.Dispose();
        claim?.Dispose();

        // An empty folder of figures is in use if another run has its files beside it.
        if (!Directory.Exists(folder) || !Directory.EnumerateFiles(folder, ".helix-*.claim").Any())
        {
            madeForFigures?.Dispose();
            made.Dispose();
        }
    }

    private static bool IsHelixPage(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return false;
        }

        using var file = new InputFile(path);
        return Encoding.UTF8.GetString(file.Head(HtmlPage.Opening.Length)) == HtmlPage.Opening;
    }

    private string FigureFile(string name, string extension) => Path.Combine(folder, "figures", $"{name}.{extension}");

    private OutputPath Checked(string path) => new(path, inputs, mayReplace) { ClaimedWith = Results };
}
