using System.IO.Compression;
using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Files;

namespace Helix.Gpu.IO.Containers.Mat;

/// <summary>Inflates a file's compressed variables: into memory up to a limit, and into a scratch file beyond it.</summary>
internal sealed class MatInflater(InputFile file, long memoryBytes, CancellationToken cancellation) : IDisposable
{
    private const int StartBytes = 1024;
    private const int Step = 1 << 16;
    private const int GreatestRatio = 1032;

    private readonly Lock turn = new();
    private ScratchFile? scratch;
    private long bytesLeftToVerify = 1 << 22;

    public long HeldBytes { get; private set; }

    /// <summary>The most that deflate can pack into an element.</summary>
    public static long MostBytes(MatElement packed) => GreatestRatio * packed.Bytes;

    /// <summary>Enough of a variable for its class, size and name.</summary>
    public byte[] Start(MatElement packed)
    {
        using var zlib = new ZLibStream(new ElementStream(file, packed), CompressionMode.Decompress);
        byte[] start = new byte[StartBytes];
        return start[..Fill(zlib, start)];
    }

    /// <summary>A variable's checksum comes only at its end, so this verifies no more than a few MiB of a file.</summary>
    public void VerifyIfSmall(MatElement packed, long bytes)
    {
        if (bytes <= bytesLeftToVerify)
        {
            bytesLeftToVerify -= Math.Max(bytes, Step / 16);
            Inflate(packed, bytes, (_, _) => { });
        }
    }

    public ByteReader Inflate(MatElement packed, long bytes)
    {
        lock (turn)
        {
            if (bytes <= Math.Min(memoryBytes - HeldBytes, Array.MaxLength))
            {
                byte[] held = GC.AllocateUninitializedArray<byte>((int)bytes);
                HeldBytes += bytes;
                Inflate(packed, bytes, (offset, part) => part.CopyTo(held.AsSpan((int)offset)));
                return (offset, target) => held.AsSpan((int)offset, target.Length).CopyTo(target);
            }

            var spill = scratch ??= new();
            long start = spill.Append([]);
            Inflate(packed, bytes, (_, part) => spill.Append(part));
            return (offset, target) => spill.Read(start + offset, target);
        }
    }

    public void Dispose() => scratch?.Dispose();

    private void Inflate(MatElement packed, long bytes, Action<long, ReadOnlySpan<byte>> keep)
    {
        var source = new ElementStream(file, packed);
        using var zlib = new ZLibStream(source, CompressionMode.Decompress);
        byte[] buffer = new byte[Step];
        for (long done = 0; done < bytes; done += Step)
        {
            cancellation.ThrowIfCancellationRequested();
            var part = buffer.AsSpan(0, (int)Math.Min(Step, bytes - done));
            if (Fill(zlib, part) < part.Length)
            {
                throw MatElements.Damaged(file.Path, "a compressed variable ends early");
            }

            keep(done, part);
        }

        // zlib compares the Adler checksum at the stream's end, but says nothing if the input stops short of it.
        if (Fill(zlib, buffer) >= MatElements.TagBytes || source.HasRunOut)
        {
            throw MatElements.Damaged(file.Path, "a compressed variable does not end in its checksum");
        }
    }

    private int Fill(ZLibStream zlib, Span<byte> target)
    {
        try
        {
            return zlib.ReadAtLeast(target, target.Length, throwOnEndOfStream: false);
        }
        catch (Exception cause) when (cause is InvalidDataException or IOException)
        {
            throw MatElements.Damaged(file.Path, "a compressed variable cannot be inflated, or fails its checksum");
        }
    }

    private sealed class ElementStream(InputFile file, MatElement element) : Stream
    {
        /// <summary>True once more was asked for than the element has.</summary>
        public bool HasRunOut { get; private set; }

        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => element.Bytes;

        public override long Position { get; set; }

        public override int Read(byte[] buffer, int offset, int count)
        {
            HasRunOut |= Position == Length;
            int taken = (int)Math.Min(count, Length - Position);
            file.Read(element.Start + Position, buffer.AsSpan(offset, taken));
            Position += taken;
            return taken;
        }

        public override void Flush()
        {
        }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
