using System.Text;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Results.Claims;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Results;

/// <summary>A path that a result may be written to: never an input, and no one else's file unless forced.</summary>
internal sealed class OutputPath
{
    // No file system's limit is below this many characters, even at three bytes each.
    private const int SafeNameLength = 40;

    private readonly Lock claiming = new();
    private Claim? claim;

    public OutputPath(string path, IEnumerable<string> inputs, bool force, CancellationToken cancellation = default)
    {
        Name = path;
        Force = force;
        Cancellation = cancellation;
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new HelixInputException($"The output '{path}' is a folder or has no name. Give a file name with {OptionName.Output}.");
        }

        CheckLength(path);
        Resolved = ResolveExactly(path);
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
        CheckOwnership();
    }

    /// <summary>As the user wrote it.</summary>
    public string Name { get; }

    /// <summary>Absolute, with every link followed.</summary>
    public string Resolved { get; }

    public bool Force { get; }

    public string Folder => Path.GetDirectoryName(Resolved)!;

    /// <summary>Ends the wait for a silent rival.</summary>
    public CancellationToken Cancellation { get; }

    /// <summary>The output whose claim covers this one too.</summary>
    public OutputPath? ClaimedWith { get; init; }

    /// <summary>Whether a former owner may still have the saved work open.</summary>
    public bool MayHaveSilentRival { get; private set; }

    /// <summary>.NET reads a working folder or a link that is not UTF-8 with stand-in characters, which would name another file.</summary>
    public static string ResolveExactly(string path)
    {
        const char StandIn = '\uFFFD';
        string resolved = Resolve(path);
        bool gainedStandIns = resolved.Count(StandIn) > path.Count(StandIn);
        if (gainedStandIns || (!OperatingSystem.IsWindows() && HasLoneSurrogate(path)))
        {
            throw new HelixInputException(
                $"The output {path} leads to a name that is not UTF-8, through the working folder or a link. "
                + "Rename that, or write somewhere else.");
        }

        return resolved;
    }

    /// <summary>Claims the output, or shares the claim that this object has. Dispose it once.</summary>
    public Claim Hold()
    {
        if (ClaimedWith is not null)
        {
            return ClaimedWith.Hold();
        }

        lock (claiming)
        {
            var held = Share();
            held.KeepAlive();
            return held;
        }
    }

    /// <summary>Finds out now whether the folder can be written, and whether another run has the output.</summary>
    public void Probe()
    {
        lock (claiming)
        {
            Share().Dispose();
        }
    }

    /// <summary>Refuses a name that leaves no room for those of the saved work.</summary>
    public void CheckRoomToResume() => CheckLength(Path.Combine(Folder, $".helix-{Path.GetFileName(Resolved)}.partial"));

    public void CheckReplaceable()
    {
        if (!Force && File.Exists(Resolved) && !IsHelixResult(Resolved))
        {
            throw new HelixInputException(
                $"{Name} exists and is not a Helix result. Choose another name, or replace it with {OptionName.Force}.");
        }
    }

    private static bool HasLoneSurrogate(string path) =>
        path.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF') && Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(path)) != path;

    private Claim Share()
    {
        if (claim?.TryShare() != true)
        {
            claim = Claim.Take(this);
            MayHaveSilentRival |= claim.TookFromSilent;
        }

        return claim;
    }

    private void CheckLength(string path)
    {
        try
        {
            if (path.Length > 255 || Path.GetFileName(path).Length > SafeNameLength)
            {
                File.GetAttributes(path);
            }
        }
        catch (PathTooLongException cause)
        {
            throw WriteFailure.TooLong(Name, cause);
        }
        catch (Exception cause) when (ClaimFile.IsFileFailure(cause))
        {
            // Only the length is in question here.
        }
    }

    /// <summary>In a folder like /tmp, only the owner of the file or of the folder may replace a file.</summary>
    private void CheckOwnership()
    {
        if (!OperatingSystem.IsWindows() && File.Exists(Resolved) && (File.GetUnixFileMode(Folder) & UnixFileMode.StickyBit) != 0
            && !IsOwned(Resolved) && !IsOwned(Folder))
        {
            throw new HelixInputException(
                $"{Name} belongs to another user, and its folder lets no one else replace it. Choose another name.");
        }
    }

    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    private static bool IsOwned(string path)
    {
        try
        {
            // Changes nothing, and only an owner may do it.
            File.SetUnixFileMode(path, File.GetUnixFileMode(path));
            return true;
        }
        catch (Exception cause) when (ClaimFile.IsFileFailure(cause))
        {
            return cause is not UnauthorizedAccessException;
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
