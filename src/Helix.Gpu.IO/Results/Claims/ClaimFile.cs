using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Helix.Gpu.IO.Results.Claims;

/// <summary>Makes a claim file, or takes it from a dead owner. It needs no lock: only exclusive creation and renaming are atomic.</summary>
internal sealed class ClaimFile(OutputPath output, ClaimOwner owner)
{
    public const int BeatMilliseconds = 2000;

    // How long a claim must stand still: as a rule, if the file system says it already has, and if it names nobody.
    private const int Patience = 30_000, PatienceWithOld = 5000, PatienceWithGarbled = 2500;
    private const int LookEvery = 100, MostAttempts = 50;
    private const string Unreadable = "unreadable";
    private const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;

    public bool TookOver { get; private set; }

    /// <summary>Whether it was taken from a run that fell silent, and so may yet wake.</summary>
    public bool TookFromSilent { get; private set; }

    public static bool IsFileFailure(Exception cause) => cause is IOException or UnauthorizedAccessException;

    /// <summary>A small file's text, or null if there is none. It is opened anew each time, which makes NFS ask the server.</summary>
    public static string? Read(string path)
    {
        try
        {
            using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Read, Shared);
            byte[] bytes = new byte[1024];
            return Encoding.UTF8.GetString(bytes, 0, RandomAccess.Read(file, bytes, 0));
        }
        catch (IOException cause) when (cause is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    /// <summary>For what a later run can remove as well.</summary>
    public static void TryDelete(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception cause) when (IsFileFailure(cause))
        {
            // It stays.
        }
    }

    /// <summary>Returns the open claim. Its heartbeat goes through this handle, and so never into a successor's file.</summary>
    public SafeFileHandle Take(string path)
    {
        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            if ((TryCreate(path) ?? TryTakeOver(path)) is { } taken)
            {
                return taken;
            }
        }

        throw Rival(path, null);
    }

    private static Sight? Look(string path)
    {
        string? text;
        try
        {
            text = Read(path);
        }
        catch (Exception cause) when (IsFileFailure(cause))
        {
            text = Unreadable;
        }

        return text is null ? null : new(text, File.GetLastWriteTimeUtc(path));
    }

    /// <summary>By the clock that stamps the folder's files, which need not agree with this machine's.</summary>
    private static TimeSpan Age(string path, Sight seen)
    {
        string probe = $"{path}.{Path.GetRandomFileName()}";
        using var file = File.OpenHandle(probe, FileMode.CreateNew, FileAccess.Write, Shared, FileOptions.DeleteOnClose);
        return File.GetLastWriteTimeUtc(file) - seen.Changed;
    }

    private SafeFileHandle? TryCreate(string path)
    {
        const int ExistsOnUnix = 17, ExistsOnWindows = unchecked((int)0x80070050);
        SafeFileHandle file;
        try
        {
            file = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write, Shared);
        }
        catch (IOException cause) when (cause.HResult is ExistsOnUnix or ExistsOnWindows)
        {
            return null;
        }

        try
        {
            RandomAccess.Write(file, Encoding.UTF8.GetBytes(owner.Text), 0);

            // Closing any handle of a file sends its bytes to an NFS server, without the wait for a local disk that a flush has.
            File.OpenHandle(path, FileMode.Open, FileAccess.Write, Shared).Dispose();
            return file;
        }
        catch (FileNotFoundException)
        {
            file.Dispose();
            return null;
        }
        catch
        {
            file.Dispose();
            TryDelete(path);
            throw;
        }
    }

    /// <summary>Null if the claim changed meanwhile.</summary>
    private SafeFileHandle? TryTakeOver(string path)
    {
        if (Look(path) is not { } seen)
        {
            return null;
        }

        var rival = ClaimOwner.Parse(seen.Text);
        bool? isAlive = rival?.IsAlive();
        if (isAlive == true)
        {
            throw Rival(path, rival);
        }

        if (isAlive is null && !StandsStill(path, seen, rival))
        {
            return null;
        }

        // The right to replace a claim is itself a claim, so one taker acts at a time, and one that dies is succeeded in turn.
        string successor = path + "+";
        var file = Take(successor);
        try
        {
            if (Look(path) == seen && Read(successor) == owner.Text)
            {
                File.Move(successor, path, overwrite: true);
                TookOver = true;
                TookFromSilent |= isAlive is null;
                return file;
            }
        }
        catch (FileNotFoundException)
        {
            // A faster taker swept it away.
        }
        catch
        {
            Withdraw(file, successor);
            throw;
        }

        Withdraw(file, successor);
        return null;
    }

    private void Withdraw(SafeFileHandle file, string path)
    {
        file.Dispose();
        if (Look(path)?.Text == owner.Text)
        {
            TryDelete(path);
        }
    }

    /// <summary>Watches a claim. A heartbeat is a refusal, and any other change is a reason to look again.</summary>
    private bool StandsStill(string path, Sight seen, ClaimOwner? rival)
    {
        bool isGarbled = rival is null && seen.Text != Unreadable;
        int patience = isGarbled ? PatienceWithGarbled : Age(path, seen).TotalMilliseconds > Patience ? PatienceWithOld : Patience;
        for (int waited = 0; waited < patience; waited += LookEvery)
        {
            output.Cancellation.ThrowIfCancellationRequested();
            Thread.Sleep(LookEvery);
            var now = Look(path);
            if (now != seen)
            {
                bool beats = now is not null && (rival is null ? now.Text == seen.Text : ClaimOwner.Parse(now.Text) == rival);
                return beats ? throw Rival(path, rival) : false;
            }
        }

        return true;
    }

    private HelixInputException Rival(string path, ClaimOwner? rival)
    {
        string who = rival is null ? $"it holds {path}" : $"process {rival.Id} on {rival.Host}";
        return new($"{output.Name} is being written by another run ({who}). Wait for that run to end, stop it, or choose another output.");
    }

    private sealed record Sight(string Text, DateTime Changed);
}
