using System.Text;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Report.Figures;
using Helix.Gpu.Report.Page;

namespace Helix.Gpu.Cli.Runs;

/// <summary>The folder of a report. Its files appear only when all are complete, and no one else's are touched.</summary>
internal sealed class ReportFolder : IDisposable
{
    private readonly IReadOnlyList<string> inputs;
    private readonly bool mayReplace;
    private readonly Stack<string> created = [];
    private readonly List<PendingFile> pending = [];

    public ReportFolder(string folder, IReadOnlyList<string> inputs, bool force)
    {
        (Folder, this.inputs) = (folder, inputs);
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new HelixInputException($"The output '{folder}' is a file or has no name. Give a folder with -o.");
        }

        mayReplace = force || IsHelixPage(Page);
        try
        {
            Array.ForEach([folder, In("figures")], Create);
            Results = new(In("results.h5"), inputs, force);
            _ = FigureFiles.Append(Page).Select(Checked).ToArray();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Folder { get; }

    public string Page => In("report.html");

    public OutputPath Results { get; }

    private IEnumerable<string> FigureFiles => Gallery.Names.SelectMany(name => (string[])[FigureFile(name, "png"), FigureFile(name, "svg")]);

    /// <summary>Writes the page and the figures, lets the results take their name, and removes figures of an earlier report.</summary>
    public void Commit(string page, DrawnFigure[] figures, Action commitResults)
    {
        (string Path, byte[] Bytes)[] files =
        [
            .. figures.SelectMany(drawn => new[] { (FigureFile(drawn.Figure.Name, "png"), drawn.Png), (FigureFile(drawn.Figure.Name, "svg"), drawn.Svg) }),
            (Page, Encoding.UTF8.GetBytes(page)),
        ];
        foreach (var (path, bytes) in files)
        {
            pending.Add(new(Checked(path)));
            pending[^1].Write(0, bytes);
        }

        commitResults();
        pending.ForEach(file => file.Commit());
        FigureFiles.Except(files.Select(file => file.Path)).ToList().ForEach(File.Delete);
    }

    public void Dispose()
    {
        pending.ForEach(file => file.Dispose());
        while (created.TryPop(out string? folder) && !Directory.EnumerateFileSystemEntries(folder).Any())
        {
            Directory.Delete(folder);
        }
    }

    private static bool IsHelixPage(string path)
    {
        using var file = new FileInfo(path) is { Exists: true, Length: > 0 } ? new InputFile(path) : null;
        return file is not null && Encoding.UTF8.GetString(file.Head(HtmlPage.Opening.Length)) == HtmlPage.Opening;
    }

    private string In(string name) => Path.Combine(Folder, name);

    private string FigureFile(string name, string extension) => Path.Combine(Folder, "figures", $"{name}.{extension}");

    private OutputPath Checked(string path) => new(path, inputs, mayReplace);

    private void Create(string folder)
    {
        folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        if (Directory.Exists(folder))
        {
            return;
        }

        Create(Path.GetDirectoryName(folder) ?? throw new HelixInputException($"The drive of {Folder} does not exist. Choose another folder."));
        try
        {
            created.Push(Directory.CreateDirectory(folder).FullName);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new HelixInputException($"The folder {folder} cannot be made: a file is in the way, or its parent is not writable. Choose another with -o.", cause);
        }
    }
}
