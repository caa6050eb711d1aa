using System.Diagnostics;

namespace Helix.Gpu.IO.Results.Claims;

/// <summary>The run that a claim names.</summary>
/// <param name="Host">Its machine's name.</param>
/// <param name="Place">The boot and the namespaces in which its number and start mean something. Empty if they are not known.</param>
/// <param name="Id">Its process's number.</param>
/// <param name="Start">When that began, which tells it from a later one of the same number.</param>
/// <param name="Token">Random, which tells two calls in one process apart.</param>
internal sealed record ClaimOwner(string Host, string Place, string Id, string Start, string Token)
{
    private const string Opening = "helix claim 1";

    // Fields of /proc/PID/stat, counted from the one after the program's name.
    private const int StateField = 0, StartField = 19;

    private static readonly ClaimOwner Self = OfThisProcess();

    /// <summary>A claim file's first lines. The heartbeat follows them.</summary>
    public string Text => string.Join('\n', Opening, Host, Place, Id, Start, Token, "");

    public static ClaimOwner New() => Self with { Token = Path.GetRandomFileName().Remove(8, 1) };

    /// <summary>Null for an empty or garbled claim.</summary>
    public static ClaimOwner? Parse(string text) =>
        text.Split('\n') is [Opening, var host, var place, var id, var start, var token, _]
        && int.TryParse(id, out int number) && number > 0
            ? new(host, place, id, start, token)
            : null;

    /// <summary>Null if only its heartbeat can tell.</summary>
    public bool? IsAlive()
    {
        if (Host != Self.Host || Place != Self.Place)
        {
            return null;
        }

        if (!OperatingSystem.IsLinux())
        {
            return HasProcess() ? null : false;
        }

        if (Place.Length == 0)
        {
            return null;
        }

        if (Status(Id) is { } fields)
        {
            return fields[StateField] is not ("Z" or "X") && fields[StartField] == Start;
        }

        bool seesOtherUsers = Status("1") is not null;
        return seesOtherUsers ? false : null;
    }

    private static ClaimOwner OfThisProcess()
    {
        string id = Environment.ProcessId.ToString(System.Globalization.CultureInfo.InvariantCulture);
        if (!OperatingSystem.IsLinux() || Link("/proc/self") != id || Status(id) is not { } fields
            || Read("/proc/sys/kernel/random/boot_id") is not { } boot)
        {
            return new(Environment.MachineName, "", id, "", "");
        }

        string place = string.Join(' ', boot.TrimEnd(), Link("/proc/self/ns/pid"), Link("/proc/self/ns/time"));
        return new(Environment.MachineName, place, id, fields[StartField], "");
    }

    private static string[]? Status(string id)
    {
        string? line = Read("/proc/" + id + "/stat");
        string[]? fields = line?[(line.LastIndexOf(')') + 1)..].TrimStart().Split(' ');
        return fields?.Length > StartField ? fields : null;
    }

    private static string? Read(string path)
    {
        try
        {
            return ClaimFile.Read(path);
        }
        catch (Exception cause) when (ClaimFile.IsFileFailure(cause))
        {
            return null;
        }
    }

    private static string? Link(string path)
    {
        try
        {
            return new FileInfo(path).LinkTarget;
        }
        catch (Exception cause) when (ClaimFile.IsFileFailure(cause))
        {
            return null;
        }
    }

    // Not inlined, so that Linux never loads the library of Process.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool HasProcess()
    {
        try
        {
            using var process = Process.GetProcessById(int.Parse(Id, System.Globalization.CultureInfo.InvariantCulture));
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }
}
