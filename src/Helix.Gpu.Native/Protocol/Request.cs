using System.Buffers;

namespace Helix.Gpu.Native.Protocol;

/// <summary>
/// An operation and its arguments, as JSON. An object whose key starts with a zero stands for a handle, a number that JSON lacks,
/// or an array. Addresses are in a list apart, so that no user's value can pass for one.
/// </summary>
internal sealed class Request(byte[] text) : IDisposable
{
    public const string HandleKey = "\0handle", ArrayKey = "\0array", NumberKey = "\0number";

    private readonly JsonDocument document = JsonDocument.Parse(text);

    public string Operation => document.RootElement.GetProperty("operation").GetString()!;

    /// <summary>Null if it was left out.</summary>
    public Argument this[string name] =>
        new(name, document.RootElement.GetProperty("arguments").TryGetProperty(name, out var value) ? value : default, this);

    public ForeignArray ArrayAt(int index)
    {
        var entry = document.RootElement.GetProperty("arrays")[index];
        return new((nint)entry[0].GetInt64(), entry[1].GetInt64(), entry[2].GetString()!);
    }

    public void Dispose() => document.Dispose();
}

/// <summary>An array in the caller's memory.</summary>
/// <param name="Address">Of its first element.</param>
/// <param name="Length">In elements.</param>
/// <param name="Type">As NumPy names it.</param>
internal readonly record struct ForeignArray(nint Address, long Length, string Type);

/// <summary>Lets an array in the caller's memory be used in place.</summary>
internal sealed unsafe class ForeignMemory<T>(nint address, int length) : MemoryManager<T>
    where T : unmanaged
{
    public override Span<T> GetSpan() => new((void*)address, length);

    public override MemoryHandle Pin(int elementIndex = 0) => new((T*)address + elementIndex);

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }
}
