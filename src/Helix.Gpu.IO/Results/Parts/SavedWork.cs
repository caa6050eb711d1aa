namespace Helix.Gpu.IO.Results.Parts;

/// <summary>The hidden names of a result's saved work. Touch them only while a <see cref="PendingFile"/> for it is open.</summary>
internal sealed class SavedWork(OutputPath output)
{
    private readonly string stem = Path.Combine(Path.GetDirectoryName(output.Resolved)!, $".helix-{Path.GetFileName(output.Resolved)}");

    public string Journal => stem + ".journal";

    public string Rows => stem + ".partial";

    /// <summary>A folder, with a file for each trial under way.</summary>
    public string Tallies => stem + ".tallies";

    public bool Exists => Path.Exists(Journal) || Path.Exists(Rows) || Path.Exists(Tallies);

    /// <summary>Not a link, which would be written through, nor a pipe, which has no length and would be waited on.</summary>
    public static bool IsPlainFile(string path) => new FileInfo(path) is { Exists: true, LinkTarget: null, Length: > 0 };

    /// <summary>Whatever has the name. What cannot be removed does no harm, since nothing is used unchecked.</summary>
    public static void Remove(string path)
    {
        try
        {
            if (Directory.Exists(path))
            {
                Directory.Delete(path, recursive: true);
            }
            else
            {
                File.Delete(path);
            }
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
        }
    }

    public void RemoveAll() => Array.ForEach([Tallies, Journal, Rows], Remove);

    /// <summary>Removes whatever has one of the names but is not of its kind.</summary>
    public void RemoveStrangers()
    {
        Array.ForEach(Array.FindAll([Journal, Rows], path => !IsPlainFile(path)), Remove);
        if (new DirectoryInfo(Tallies) is not { Exists: true, LinkTarget: null })
        {
            Remove(Tallies);
        }
    }
}
