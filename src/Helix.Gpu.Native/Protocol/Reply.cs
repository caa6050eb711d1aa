using System.Numerics;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Workflows.Summaries;

namespace Helix.Gpu.Native.Protocol;

/// <summary>Lends objects and arrays to the caller, who releases each one's handle.</summary>
internal sealed class Reply
{
    private readonly List<long> lent = [];

    public JsonObject Handle(object value) => new() { [Request.HandleKey] = Lend(value) };

    /// <summary>With no copy, so nothing else may use the array. Text becomes a list.</summary>
    public JsonNode Array(Array values, IReadOnlyList<long>? shape = null)
    {
        if (values is string[] texts)
        {
            return Json.Array(texts);
        }

        var pin = new Pin(values);
        return Array(pin, pin.Address, values.GetType().GetElementType()!, shape ?? [values.Length]);
    }

    public unsafe JsonNode Array(NativeBuffer values, Type element, IReadOnlyList<long> shape) =>
        Array(values, (nint)values.As<byte>(), element, shape);

    /// <summary>Takes back all that was lent, for a reply that the caller will never see.</summary>
    public void Withdraw()
    {
        lent.ForEach(Handles.Release);
        lent.Clear();
    }

    public static JsonArray Shape(IReadOnlyList<long> shape) => Json.Array(shape.Select(length => (JsonNode)length));

    private static string NumPyName(Type element) => Type.GetTypeCode(element) switch
    {
        TypeCode.Byte => "uint8",
        TypeCode.Int32 => "int32",
        TypeCode.Int64 => "int64",
        TypeCode.Single => "float32",
        TypeCode.Double => "float64",
        _ when element == typeof(ComplexSingle) => "complex64",
        _ when element == typeof(Complex) => "complex128",
        _ => throw new ArgumentOutOfRangeException(nameof(element), element, null),
    };

    private JsonObject Array(IDisposable owner, nint address, Type element, IReadOnlyList<long> shape) => new()
    {
        [Request.ArrayKey] = Lend(owner),
        ["address"] = (long)address,
        ["type"] = NumPyName(element),
        ["shape"] = Shape(shape),
    };

    private long Lend(object value)
    {
        lent.Add(Handles.Add(value));
        return lent[^1];
    }

    private sealed class Pin(Array values) : IDisposable
    {
        private GCHandle pinned = GCHandle.Alloc(values, GCHandleType.Pinned);

        public nint Address => pinned.AddrOfPinnedObject();

        public void Dispose() => pinned.Free();
    }
}
