using Helix.Gpu.IO.Results.Claims;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Results;

/// <summary>A folder for outputs, made with any that it lies in. Disposing it removes those that are new and still empty.</summary>
internal sealed class OutputFolder : IDisposable
{
    private readonly Stack<string> created = [];
    private readonly OptionName option;

    /// <param name="path">As the user wrote it.</param>
    /// <param name="option">The one that named it.</param>
    public OutputFolder(string path, OptionName option)
    {
        this.option = option;
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
        {
            throw new HelixInputException($"The output '{path}' is a file or has no name. Give a folder with {option}.");
        }

        OutputPath.ResolveExactly(path);
        Create(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
    }

    public void Dispose()
    {
        try
        {
            while (created.TryPop(out string? made) && !Directory.EnumerateFileSystemEntries(made).Any())
            {
                Directory.Delete(made);
            }
        }
        catch (IOException)
        {
            // Another run came to use the folder, or removed it.
        }
    }

    private void Create(string path)
    {
        if (Directory.Exists(path))
        {
            return;
        }

        string parent = Path.GetDirectoryName(path)
            ?? throw new HelixInputException($"The drive {path} does not exist. Choose another with {option}.");
        Create(parent);
        try
        {
            created.Push(Directory.CreateDirectory(path).FullName);
        }
        catch (Exception cause) when (ClaimFile.IsFileFailure(cause))
        {
            Dispose();
            throw new HelixInputException(
                $"The folder {path} cannot be made: a file is in the way, or its parent is not writable. Choose another with {option}.",
                cause);
        }
    }
}
