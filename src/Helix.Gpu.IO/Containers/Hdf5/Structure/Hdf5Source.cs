using System.Collections;
using Helix.Gpu.IO.Containers.Arrays;
using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;

namespace Helix.Gpu.IO.Containers.Hdf5.Structure;

/// <summary>The bytes of one HDF5 file, as its superblock describes them. Only <see cref="ReadBytes"/> is for several threads.</summary>
internal sealed class Hdf5Source
{
    private const int MostObjectsKept = 1024;

    private readonly ByteReader read;
    private readonly Hashtable objects = [];
    private readonly long rootAddress;

    public Hdf5Source(string path, long length, ByteReader read)
    {
        this.read = read;
        Path = path;
        Length = length;
        Strings = new(this);
        Base = FindSuperblock(length, read);
        if (Base < 0)
        {
            throw new HelixInputException($"{path} is not an HDF5 file. Check the path.");
        }

        RequireLength(Base + 16);
        var start = Read(0, 16);
        int version = start.At(8).Byte();
        Require(version <= 3, "its superblock has an unknown version");
        AddressSize = start.Skip(version < 2 ? 13 : 9).Byte();
        LengthSize = start.Byte();
        Require(AddressSize is 2 or 4 or 8 && LengthSize is 2 or 4 or 8, "its addresses are not of 2, 4 or 8 bytes");

        int fixedBytes = version switch { 0 => 24, 1 => 28, _ => 12 };
        int size = fixedBytes + 4 * AddressSize + (version < 2 ? LengthSize + AddressSize : 4);
        RequireLength(Base + size);
        var block = Read(0, size).Skip(fixedBytes);
        block = version < 2 ? block : block.Verified();
        long recordedBase = block.Address();
        long extension = block.Address();
        RequireLength(block.Address() - (double)recordedBase + Base);
        ExtensionAddress = version < 2 ? -1 : extension;
        rootAddress = block.Skip(version < 2 ? AddressSize + LengthSize : 0).Address();
    }

    public string Path { get; }

    public long Length { get; }

    /// <summary>The size of the user block, after which addresses count.</summary>
    public long Base { get; }

    public int AddressSize { get; }

    public int LengthSize { get; }

    public long ExtensionAddress { get; }

    /// <summary>How large a dataset may be that a fill value stands in for: about what deflate could pack into the file.</summary>
    public double MostFilledBytes => Math.Max(1 << 25, 1024.0 * Length);

    public GlobalHeap Strings { get; }

    public Hdf5Object Root => ObjectAt(rootAddress);

    /// <summary>The signature is at 0, or after a user block of 512·2ⁿ bytes. Returns −1 if there is none.</summary>
    public static long FindSuperblock(long length, ByteReader read)
    {
        byte[] found = new byte[8];
        for (long offset = 0; offset + found.Length <= length; offset = Math.Max(512, 2 * offset))
        {
            read(offset, found);
            if (found[0] == 0x89 && found.AsSpan(1).SequenceEqual("HDF\r\n\x1a\n"u8))
            {
                return offset;
            }
        }

        return -1;
    }

    public Hdf5Object ObjectAt(long address)
    {
        if (objects[address] is not Hdf5Object found)
        {
            if (objects.Count == MostObjectsKept)
            {
                objects.Clear();
            }

            objects[address] = found = new(this, address);
        }

        return found;
    }

    public bool Holds(long address, long length) => address >= 0 && length >= 0 && address <= Length && length <= Length - Base - address;

    public Cursor Read(long address, long length)
    {
        Require(Holds(address, length) && length <= Array.MaxLength, "a block lies outside the file");
        byte[] bytes = new byte[length];
        ReadBytes(address, bytes);
        return new(this, bytes, 0, bytes.Length);
    }

    public void ReadBytes(long address, Span<byte> target) => read(Base + address, target);

    public void RequireLength(double expected)
    {
        if (expected > Length)
        {
            throw new HelixInputException(
                $"{Path} is truncated: it has {Length:N0} bytes but should have at least {expected:N0}. Copy or write it again.");
        }
    }
}
