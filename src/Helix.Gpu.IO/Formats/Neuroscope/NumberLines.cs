using System.Globalization;
using Helix.Gpu.IO.Containers.Files;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Formats.Neuroscope;

/// <summary>A text file with a whole number on each line, read once from start to end. Blank lines are passed over.</summary>
internal sealed class NumberLines(string path, long largest, CancellationToken cancellation) : IDisposable
{
    private readonly InputFile file = new(path);
    private readonly byte[] buffer = new byte[1 << 16];
    private long offset;
    private int start;
    private int end;
    private long line;

    /// <summary>Null at the end.</summary>
    [MethodImpl(Hot)]
    public long? Next()
    {
        while (start < end || offset < file.Length)
        {
            var rest = buffer.AsSpan(start..end);
            int length = rest.IndexOf((byte)'\n');
            if (length < 0 && offset < file.Length && rest.Length < buffer.Length)
            {
                Refill();
                continue;
            }

            length = length < 0 ? rest.Length : length;
            start = Math.Min(end, start + length + 1);
            var text = rest[..length].Trim(" \t\r"u8);
            text = ++line == 1 ? text.TrimStart("\uFEFF"u8) : text;
            if (!text.IsEmpty)
            {
                return Parse(text);
            }
        }

        return null;
    }

    public void Dispose() => file.Dispose();

    /// <summary>MATLAB and NumPy may write a whole number as 1.2e+05.</summary>
    private long Parse(ReadOnlySpan<byte> text)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return isNumber && double.IsInteger(number) && number >= 0 && number <= largest
            ? (long)number
            : throw new HelixInputException($"{path}: line {line:N0} is not one whole number from 0 to {largest:N0}. Correct it.");
    }

    private void Refill()
    {
        cancellation.ThrowIfCancellationRequested();
        int kept = end - start;
        buffer.AsSpan(start..end).CopyTo(buffer);
        int count = (int)Math.Min(buffer.Length - kept, file.Length - offset);
        file.Read(offset, buffer.AsSpan(kept, count));
        offset += count;
        start = 0;
        end = kept + count;
    }
}
