using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Helix.Gpu.IO.Results.Claims;

/// <summary>The sole right to write an output. Each holder disposes it once, and the last one gives it up.</summary>
internal sealed class Claim : IDisposable
{
    private const int TrustedMilliseconds = 500;

    private readonly OutputPath output;
    private readonly ClaimOwner owner = ClaimOwner.New();
    private readonly string prefix;
    private readonly string path;
    private readonly SafeFileHandle file;
    private readonly ManualResetEventSlim ended = new(false, spinCount: 0);
    private Thread? heart;
    private int holders = 1;
    private long confirmedAt;
    private volatile bool isLost;

    private Claim(OutputPath output)
    {
        this.output = output;
        prefix = PrefixOf(Path.GetFileName(output.Resolved));
        path = Path.Combine(output.Folder, prefix + "claim");
        var taker = new ClaimFile(output, owner);
        try
        {
            file = taker.Take(path);
        }
        catch (Exception cause) when (WriteFailure.Is(cause))
        {
            throw WriteFailure.OfCreating(output, cause);
        }

        TookFromSilent = taker.TookFromSilent;
        if (taker.TookOver)
        {
            Sweep(output.Folder);
        }
    }

    /// <inheritdoc cref="ClaimFile.TookFromSilent"/>
    public bool TookFromSilent { get; }

    /// <summary>Refuses an output that a living run has.</summary>
    public static Claim Take(OutputPath output) => new(output);

    /// <summary>Starts the heartbeat, unless it runs.</summary>
    public void KeepAlive()
    {
        if (heart is null)
        {
            heart = new(Beat) { IsBackground = true };
            heart.Start();
        }
    }

    /// <summary>Adds a holder, unless the last has gone.</summary>
    public bool TryShare()
    {
        lock (ended)
        {
            holders += holders > 0 ? 1 : 0;
            return holders > 0;
        }
    }

    /// <summary>A new hidden name, which tells whose file it is.</summary>
    public string NewPartial(string folder) => Path.Combine(folder, prefix + owner.Token + "-" + Path.GetRandomFileName() + ".partial");

    /// <summary>Asks the file system. False if that cannot say.</summary>
    public bool IsHeld()
    {
        try
        {
            return Confirm();
        }
        catch (Exception cause) when (ClaimFile.IsFileFailure(cause))
        {
            return false;
        }
    }

    /// <summary>Stops a run that has lost the claim.</summary>
    public void Check()
    {
        if (!Confirm())
        {
            throw new HelixException(
                $"This run lost its claim on {output.Name}: another run took it over, or {path} was removed. "
                + "If no other run is writing it, give the command again.");
        }
    }

    /// <summary>Cheap enough for every write. A run that was suspended asks the file system before it writes again.</summary>
    public void CheckNowAndThen()
    {
        if (isLost || Environment.TickCount64 - Volatile.Read(ref confirmedAt) > TrustedMilliseconds)
        {
            Check();
        }
    }

    /// <summary>Removes what earlier owners left in a folder, but for saved work.</summary>
    public void Sweep(string folder)
    {
        try
        {
            foreach (string found in Directory.GetFiles(folder, prefix + "*"))
            {
                bool isOwn = Path.GetFileName(found) == prefix + "claim" || found.Contains(owner.Token, StringComparison.Ordinal);
                if (!isOwn && Confirm())
                {
                    ClaimFile.TryDelete(found);
                }
            }
        }
        catch (Exception cause) when (ClaimFile.IsFileFailure(cause))
        {
            // A folder may allow writing and not listing.
        }
    }

    public void Dispose()
    {
        lock (ended)
        {
            if (--holders != 0)
            {
                return;
            }

            ended.Set();
            heart?.Join();
            file.Dispose();
            if (IsHeld())
            {
                ClaimFile.TryDelete(path);
            }

            isLost = true;
        }
    }

    /// <summary>A hash (FNV-1a) stands for the name, so that the longest name has room, and no output's prefix begins another's.</summary>
    private static string PrefixOf(string name)
    {
        ulong hash = 14695981039346656037;
        foreach (char letter in OperatingSystem.IsLinux() ? name : name.ToUpperInvariant())
        {
            hash = (hash ^ letter) * 1099511628211;
        }

        return ".helix-" + hash.ToString("x16", CultureInfo.InvariantCulture) + ".";
    }

    private bool Confirm()
    {
        long now = Environment.TickCount64;
        if (isLost || ClaimFile.Read(path)?.StartsWith(owner.Text, StringComparison.Ordinal) != true)
        {
            isLost = true;
            return false;
        }

        Volatile.Write(ref confirmedAt, now);
        return true;
    }

    private void Beat()
    {
        for (long beat = 1; !ended.Wait(ClaimFile.BeatMilliseconds) && !isLost; beat++)
        {
            try
            {
                byte[] count = Encoding.UTF8.GetBytes(beat.ToString(CultureInfo.InvariantCulture));
                RandomAccess.Write(file, count, Encoding.UTF8.GetByteCount(owner.Text));
                RandomAccess.FlushToDisk(file);
            }
            catch (Exception cause) when (WriteFailure.Is(cause))
            {
                // The next beat may get through. If none does and the claim is taken, the next write finds out.
            }
        }
    }
}
