using System.Buffers.Binary;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Containers.Arrays;

internal enum NumberKind
{
    Signed,
    Unsigned,
    Float,
}

/// <summary>How a file stores its numbers.</summary>
internal readonly record struct NumberType(NumberKind Kind, int Size, bool IsBigEndian = false)
{
    public static NumberType Float64 => new(NumberKind.Float, 8);

    public static NumberType Int64 => new(NumberKind.Signed, 8);

    public static NumberType Int32 => new(NumberKind.Signed, 4);

    public bool IsSupported => Size is 2 or 4 or 8 || (Size == 1 && Kind != NumberKind.Float);

    /// <summary>Converts stored numbers, saturating. The stored bytes may be overwritten.</summary>
    public void Convert<T>(Span<byte> stored, Span<T> target)
        where T : unmanaged, INumber<T>
    {
        // Nearly every file has ids and attributes of this type, so its loops are plain code, which is compiled ahead of time.
        if (this == Int32 && typeof(T) == typeof(long))
        {
            Widen(MemoryMarshal.Cast<byte, int>(stored), MemoryMarshal.Cast<T, long>(target));
        }
        else if (this == Int32 && typeof(T) == typeof(double))
        {
            Widen(MemoryMarshal.Cast<byte, int>(stored), MemoryMarshal.Cast<T, double>(target));
        }
        else
        {
            ConvertAny(stored, target);
        }
    }

    // The generated equality would compile a comparer for the enum at every start.
    public bool Equals(NumberType other) => Kind == other.Kind && Size == other.Size && IsBigEndian == other.IsBigEndian;

    public override int GetHashCode() => HashCode.Combine(Kind, Size, IsBigEndian);

    private static void Widen(ReadOnlySpan<int> source, Span<long> target)
    {
        for (int index = 0; index < target.Length; index++)
        {
            target[index] = source[index];
        }
    }

    private static void Widen(ReadOnlySpan<int> source, Span<double> target)
    {
        for (int index = 0; index < target.Length; index++)
        {
            target[index] = source[index];
        }
    }

    private void ConvertAny<T>(Span<byte> stored, Span<T> target)
        where T : unmanaged, INumber<T>
    {
        if (IsBigEndian)
        {
            SwapBytes(stored);
        }

        switch (Kind, Size)
        {
            case (NumberKind.Signed, 1): Convert<sbyte, T>(stored, target); break;
            case (NumberKind.Signed, 2): Convert<short, T>(stored, target); break;
            case (NumberKind.Signed, 4): Convert<int, T>(stored, target); break;
            case (NumberKind.Signed, 8): Convert<long, T>(stored, target); break;
            case (NumberKind.Unsigned, 1): Convert<byte, T>(stored, target); break;
            case (NumberKind.Unsigned, 2): Convert<ushort, T>(stored, target); break;
            case (NumberKind.Unsigned, 4): Convert<uint, T>(stored, target); break;
            case (NumberKind.Unsigned, 8): Convert<ulong, T>(stored, target); break;
            case (NumberKind.Float, 2): Convert<Half, T>(stored, target); break;
            case (NumberKind.Float, 4): Convert<float, T>(stored, target); break;
            default: Convert<double, T>(stored, target); break;
        }
    }

    [MethodImpl(Hot)]
    private static void Convert<TFrom, T>(Span<byte> stored, Span<T> target)
        where TFrom : unmanaged, INumber<TFrom>
        where T : unmanaged, INumber<T>
    {
        var source = MemoryMarshal.Cast<byte, TFrom>(stored);
        for (int index = 0; index < target.Length; index++)
        {
            target[index] = T.CreateSaturating(source[index]);
        }
    }

    private void SwapBytes(Span<byte> stored)
    {
        switch (Size)
        {
            case 2: BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, short>(stored), MemoryMarshal.Cast<byte, short>(stored)); break;
            case 4: BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(stored), MemoryMarshal.Cast<byte, int>(stored)); break;
            case 8: BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(stored), MemoryMarshal.Cast<byte, long>(stored)); break;
        }
    }
}
