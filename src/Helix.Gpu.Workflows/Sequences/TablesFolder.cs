using System.Text;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.Results.Claims;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows.Sequences;

/// <summary>The folder of the <see cref="SequenceTables"/>. They appear when all are complete, and replace an earlier run's.</summary>
internal sealed class TablesFolder : IDisposable
{
    private readonly string folder;
    private readonly IReadOnlyList<string> inputs;
    private readonly bool force;
    private readonly OutputFolder made;
    private readonly OutputPath first;
    private readonly Claim? claim;
    private readonly PendingFiles pending = new();

    /// <summary>How many tables there will be is not known yet, so it refuses any file that one could replace.</summary>
    public TablesFolder(string folder, IReadOnlyList<string> inputs, bool force, CancellationToken cancellation)
    {
        this.folder = folder;
        this.inputs = inputs;
        this.force = force;
        made = new(folder, OptionName.Tables);
        try
        {
            string firstName = Path.Combine(folder, SequenceTables.NeuronsName(0));
            first = new(firstName, inputs, force || IsHelixTable(firstName), cancellation);
            claim = first.Hold();
            foreach (string path in Existing())
            {
                Checked(path);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string[] Written => [.. pending.Names];

    /// <summary>Whether a table could have this path.</summary>
    public bool CouldHold(string path) =>
        SequenceTables.Names.IsMatch(Path.GetFileName(path))
        && OutputPath.ResolveExactly(path) == OutputPath.ResolveExactly(Path.Combine(folder, Path.GetFileName(path)));

    /// <summary>Writes them under hidden names.</summary>
    public void Prepare(IEnumerable<(string Name, string Text)> tables)
    {
        foreach (var (name, text) in tables)
        {
            string path = Path.Combine(folder, name);
            pending.Add(Checked(path), Encoding.UTF8.GetBytes(text));
        }
    }

    public void Commit()
    {
        pending.Commit();
        foreach (string stale in Existing().Except(pending.Names).Where(IsHelixTable))
        {
            File.Delete(stale);
        }
    }

    public void Dispose()
    {
        pending.Dispose();
        claim?.Dispose();
        made.Dispose();
    }

    private static bool IsHelixTable(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return false;
        }

        using var file = new InputFile(path);
        string head = Encoding.UTF8.GetString(file.Head(SequenceTables.Headers.Max(header => header.Length)));
        return SequenceTables.Headers.Any(header => head.StartsWith(header, StringComparison.Ordinal));
    }

    private string[] Existing() =>
        [.. Directory.EnumerateFileSystemEntries(folder).Where(path => SequenceTables.Names.IsMatch(Path.GetFileName(path)))];

    private OutputPath Checked(string path) => new(path, inputs, force || IsHelixTable(path)) { ClaimedWith = first };
}
