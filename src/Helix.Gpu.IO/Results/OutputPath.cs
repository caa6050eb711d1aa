using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Results;

/// <summary>A path that a result may be written to: never an input, and no one else's file unless forced.</summary>
internal sealed class OutputPath
{
    public OutputPath(string path, IEnumerable<string> inputs, bool force)
    {
        Name = path;
        Force = force;
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new HelixInputException($"The output '{path}' is a folder or has no name. Give a file name with {OptionName.Output}.");
        }

        Resolved = Resolve(path);
        if (!Directory.Exists(Path.GetDirectoryName(Resolved)))
        {
            throw new HelixInputException($"The folder of the output {path} does not exist. Create it first.");
        }

        if (Path.GetDirectoryName(Resolved) is "/dev" or "/dev/pts" || Resolved.StartsWith("/proc/", StringComparison.Ordinal))
        {
            throw new HelixInputException(
                $"The output {path} is a device or a pipe, not a file. Give a file name with {OptionName.Output}.");
        }

        var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        if (inputs.Any(input => Resolve(input).Equals(Resolved, comparison)))
        {
            throw new HelixInputException($"The output {path} is also an input, which is never replaced. Choose another name.");
        }

        CheckReplaceable();
    }

    /// <summary>As the user wrote it.</summary>
    public string Name { get; }

    /// <summary>Absolute, with every link followed.</summary>
    public string Resolved { get; }

    public bool Force { get; }

    public void CheckReplaceable()
    {
        if (!Force && File.Exists(Resolved) && !IsHelixResult(Resolved))
        {
            throw new HelixInputException(
                $"{Name} exists and is not a Helix result. Choose another name, or replace it with {OptionName.Force}.");
        }
    }

    private static string Resolve(string path, int links = 0)
    {
        var file = new FileInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        if (file.DirectoryName is null)
        {
            return file.FullName;
        }

        string folder = Resolve(file.DirectoryName, links);
        string resolved = Path.Combine(folder, file.Name);
        return new FileInfo(resolved).LinkTarget is { } target && links < 40 ? Resolve(Path.Combine(folder, target), links + 1) : resolved;
    }

    public static bool IsHelixResult(string path)
    {
        try
        {
            // A pipe has no length, and opening one would wait for ever.
            using var file = new FileInfo(path) is { Exists: true, Length: > 0 } ? new Hdf5File(path) : null;
            return file?.TextAttribute("", "provenance") is not null
                && file.TextAttribute("", "format")?.StartsWith("helix-", StringComparison.Ordinal) == true;
        }
        catch (HelixInputException)
        {
            return false;
        }
    }
}
