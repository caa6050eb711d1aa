using System.Text;
using System.Text.Unicode;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Containers.Text;

/// <summary>Finds how a text file is encoded.</summary>
internal static class TextEncodings
{
    /// <summary>By its byte-order mark or its zero bytes; else the named encoding; else UTF-8 if valid, else Windows-1252.</summary>
    public static Encoding Of(InputFile file, string? named, Action<string> warn)
    {
        Encoding? marked = file.Head(4) switch
        {
            [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            _ => null,
        };
        if (marked is not null || IsUtf8(file))
        {
            return marked ?? Encoding.UTF8;
        }

        if (named is null)
        {
            warn($"{file.Path} is not UTF-8, so it was read as Windows-1252. "
                + $"If its labels look wrong, name its code page with {OptionName.Encoding}.");
        }

        if (named is "latin1" or "iso-8859-1")
        {
            return Encoding.Latin1;
        }

        return CodePagesEncodingProvider.Instance.GetEncoding(named ?? "windows-1252")
            ?? throw new HelixInputException($"{OptionName.Encoding} is '{named}', which is not a code page that {file.Path} could be in. "
                + "Use a name such as windows-1250 or shift_jis.");
    }

    private static bool IsUtf8(InputFile file)
    {
        byte[] block = new byte[Math.Min(1 << 20, file.Length)];
        for (long offset = 0; offset < file.Length;)
        {
            var part = block.AsSpan(0, (int)Math.Min(block.Length, file.Length - offset));
            file.Read(offset, part);

            // A block ends before the first byte of a character, unless the file ends with it.
            int end = offset + part.Length < file.Length ? part.LastIndexOfAnyExceptInRange((byte)0x80, (byte)0xBF) : part.Length;
            if (end <= 0 || !Utf8.IsValid(part[..end]))
            {
                return false;
            }

            offset += end;
        }

        return true;
    }
}
