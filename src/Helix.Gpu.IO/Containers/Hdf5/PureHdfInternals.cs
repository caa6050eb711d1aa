using System.Reflection;
using PureHDF;
using PureHDF.VOL.Native;

namespace Helix.Gpu.IO.Containers.Hdf5;

/// <summary>A filter of a dataset's pipeline.</summary>
internal sealed record Hdf5Filter(int Id, string Name, uint[] Parameters);

/// <summary>Where a chunk is stored, and which filters skipped it. The address is −1 if it was never written.</summary>
internal readonly record struct StoredChunk(long Address, long Size, uint SkippedFilters);

/// <summary>
/// What PureHDF parses but does not publish: where data lie, their byte order and their filters. With these, Helix reads
/// bulk data straight into its buffers on all cores. This is why the PureHDF version is pinned; tests cover each member.
/// </summary>
internal static class PureHdfInternals
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>The file offset of contiguous data, or −1 if the data are not in this file.</summary>
    public static long ContiguousAddress(NativeDataset dataset)
    {
        object layout = Get(dataset, "InternalDataLayout")!;
        object holder = layout.GetType().Name == "DataLayoutMessage12" ? layout : Get(layout, "Properties")!;
        return Absolute(dataset, (ulong)Get(holder, "Address")!);
    }

    public static bool IsBigEndian(NativeDataset dataset) => IsBigEndian(Get(dataset, "InternalDataType")!, dataset.Type.Class);

    public static (byte[] Bytes, bool IsBigEndian) Stored(IH5Attribute attribute) =>
        (((Memory<byte>)Get(attribute, "Message", "InputData")!).ToArray(), IsBigEndian(Get(attribute, "Message", "Datatype")!, attribute.Type.Class));

    public static byte[]? FillValue(NativeDataset dataset) => (byte[]?)Get(dataset, "InternalFillValue", "Value");

    public static Hdf5Filter[] Filters(NativeDataset dataset)
    {
        var filters = new List<Hdf5Filter>();
        foreach (object filter in (Array?)Get(dataset, "InternalFilterPipeline", "FilterDescriptions") ?? Array.Empty<object>())
        {
            filters.Add(new((ushort)Get(filter, "Identifier")!, (string?)Get(filter, "Name") ?? "", (uint[])Get(filter, "ClientData")!));
        }

        return [.. filters];
    }

    /// <summary>Looks chunks up by their row-major number. Not for several threads at once.</summary>
    public static Func<long, StoredChunk> ChunkIndex(NativeDataset dataset)
    {
        var assembly = typeof(NativeDataset).Assembly;
        string[] parts =
        [
            "InternalDataspace", "InternalDataType", "InternalDataLayout",
            "InternalFillValue", "InternalFilterPipeline", "InternalExternalFileList",
        ];
        object info = assembly.GetType("PureHDF.VOL.Native.DatasetInfo")!.GetConstructors()[0].Invoke([.. parts.Select(part => Get(dataset, part))]);
        var type = assembly.GetType("PureHDF.VOL.Native.H5D_Chunk")!;
        object index = Call(type.GetMethod("Create", Any)!, null, Get(dataset, "Context"), null, info, null, null)!;
        Call(type.GetMethod("Initialize", Any)!, index);
        if ((bool)type.GetField("_readingChunkIndexAddressIsUndefined", Any)!.GetValue(index)!)
        {
            return _ => new(-1, 0, 0);
        }

        var lookUp = type.GetMethod("GetReadChunkInfo", Any)!;
        return number =>
        {
            object chunk = Call(lookUp, index, (ulong)number)!;
            return new(Absolute(dataset, (ulong)Get(chunk, "Address")!), (long)(ulong)Get(chunk, "Size")!, (uint)Get(chunk, "FilterMask")!);
        };
    }

    /// <summary>Goes straight to the object. PureHDF's own way searches the whole file for each reference.</summary>
    public static object Dereference(NativeFile file, long reference)
    {
        var type = typeof(NativeFile).Assembly.GetType("PureHDF.VOL.Native.NativeNamedReference")!;
        return Call(type.GetMethod("Dereference", Any)!, Activator.CreateInstance(type, "", (ulong)reference, file))!;
    }

    private static bool IsBigEndian(object type, H5DataTypeClass kind)
    {
        if (kind is H5DataTypeClass.Enumerated or H5DataTypeClass.Compound)
        {
            object first = ((Array)Get(type, "Properties")!).GetValue(0)!;
            type = Get(first, kind == H5DataTypeClass.Compound ? "MemberTypeMessage" : "BaseType")!;
        }

        return kind != H5DataTypeClass.Reference && Convert.ToInt32(Get(type, "BitField", "ByteOrder"), null) != 0;
    }

    private static long Absolute(NativeDataset dataset, ulong address) =>
        address > long.MaxValue ? -1 : (long)(address + (ulong)Get(dataset, "Context", "Superblock", "BaseAddress")!);

    private static object? Call(MethodInfo method, object? target, params object?[] arguments) =>
        method.Invoke(target, BindingFlags.DoNotWrapExceptions, null, arguments, null);

    // Backing fields rather than getters: invoking a getter twice makes the runtime compile a stub for it.
    private static object? Get(object? owner, params ReadOnlySpan<string> path)
    {
        foreach (string name in path)
        {
            FieldInfo? field = null;
            for (var type = owner?.GetType(); type is not null && field is null; type = type.BaseType)
            {
                field = type.GetField($"<{name}>k__BackingField", Any);
            }

            owner = owner is null ? null : (field ?? throw new MissingMemberException(owner.GetType().Name, name)).GetValue(owner);
        }

        return owner;
    }
}
