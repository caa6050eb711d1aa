using System.IO.Compression;
using System.Text;

namespace Helix.Gpu.Tests.Fuzzing;

/// <summary>Random damage. None of it changes the original.</summary>
internal static class Mutations
{
    private static readonly string[] Pieces =
    [
        "9", "0", "99999999999", "2147483647", "-", "-1", "(", ")", "[", "{", ",", ":", "'", "\"", "\n", "\r", "\t", "\0", "e999", "e-9",
        ".", " ", "nan", "inf", "null", "=", "<", "/", "@", "\\", "ÿ", "",
    ];

    private static readonly long[] Extremes = [0, 1, -1, 127, 255, 65_535, 1 << 20, 1 << 24, int.MaxValue, 1L << 31, 1L << 40, long.MaxValue];

    /// <summary>Half of the changes fall near the start, where headers are.</summary>
    public static string OfText(string text, Random random)
    {
        int at = random.Next(random.Next(2) == 0 ? Math.Min(text.Length, 90) : text.Length);
        string changed = random.Next(10) switch
        {
            _ when text == "" => Pieces[random.Next(Pieces.Length)],
            0 => text[..at],
            1 => text.Remove(at, 1).Insert(at, $"{(char)random.Next(256)}"),
            2 => text.Insert(at, text.Substring(at, random.Next(Math.Min(text.Length - at, 30)))),
            _ => text.Remove(at, random.Next(2)).Insert(at, Pieces[random.Next(Pieces.Length)]),
        };
        return random.Next(4) == 0 ? OfText(changed, random) : changed;
    }

    public static byte[] OfText(byte[] bytes, Random random) => Encoding.Latin1.GetBytes(OfText(Encoding.Latin1.GetString(bytes), random));

    public static byte[] OfBytes(byte[] bytes, Random random)
    {
        if (random.Next(20) == 0)
        {
            return bytes[..random.Next(bytes.Length)];
        }

        byte[] changed = Within(bytes, .., random);
        return random.Next(3) == 0 ? OfBytes(changed, random) : changed;
    }

    /// <summary>Flips a bit, or writes an extreme number. Places that hold something are preferred to padding.</summary>
    public static byte[] Within(byte[] bytes, Range range, Random random)
    {
        byte[] changed = [.. bytes];
        var part = changed.AsSpan(range);
        int at = random.Next(part.Length);
        for (int tries = random.Next(12); tries > 0 && part[at] == 0; tries--)
        {
            at = random.Next(part.Length);
        }

        at = Math.Min(part.Length - 1, at + random.Next(4));
        if (random.Next(2) == 0)
        {
            part[at] ^= (byte)(1 << random.Next(8));
        }
        else
        {
            int size = Math.Min(1 << random.Next(4), part.Length - at);
            BitConverter.GetBytes(Extremes[random.Next(Extremes.Length)]).AsSpan(0, size).CopyTo(part[at..]);
        }

        return changed;
    }

    /// <summary>Damages a member of a zip file and packs it again, so that its checksum holds.</summary>
    public static byte[] OfMember(byte[] zip, Random random)
    {
        using var packed = new MemoryStream();
        packed.Write(zip);
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Update, leaveOpen: true))
        {
            using var member = archive.Entries[random.Next(archive.Entries.Count)].Open();
            byte[] content = new byte[member.Length];
            member.ReadExactly(content);
            member.SetLength(0);
            member.Write(OfText(content, random));
        }

        return packed.ToArray();
    }
}
