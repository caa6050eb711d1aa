using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Hdf5.Chunks;
using Helix.Gpu.IO.Containers.Hdf5.Structure;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.Planning;
using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;

namespace Helix.Gpu.IO.Containers.Hdf5;

/// <summary>A dataset's shape and contents.</summary>
internal sealed class Hdf5Dataset
{
    private const int TextBytesAtOnce = 1 << 16;

    /// <summary>Text may outgrow its file, by compression or by repeating a string, only to this much in all or for each entry.</summary>
    private const long MostTextBytes = 1 << 24, MostTextBytesEach = 256;

    private readonly Hdf5File file;
    private readonly Hdf5Object dataset;
    private readonly string path;
    private readonly Datatype type;
    private readonly Dataspace space;
    private Storage? storage;

    public Hdf5Dataset(Hdf5File file, Hdf5Object dataset, string path)
    {
        this.file = file;
        this.dataset = dataset;
        this.path = path;
        type = new(dataset.Get(MessageType.Datatype));
        space = new(dataset.Get(MessageType.Dataspace));
        Place = $"{file.Path}: {path}";
    }

    public string Place { get; }

    public long[] Shape => space.Shape;

    public long Length => space.Length;

    /// <summary>One-dimensional, or a single row or column as MATLAB writes.</summary>
    public bool IsVector => Shape.Length <= 1 || (Shape.Length == 2 && (Shape[0] == 1 || Shape[1] == 1 || Length == 0));

    public bool IsText => type.IsText;

    public bool IsNumeric => type.IsNumeric;

    public bool IsReferences => type.IsReference;

    private Storage Stored => storage ??= file.Guard(path, Locate);

    /// <summary>The numbers of a one-dimensional dataset.</summary>
    public NumberArray Vector() => IsVector
        ? Numbers()
        : throw new HelixInputException($"{Place} is {string.Join(" × ", Shape)}, but must have one dimension. Write the file again.");

    public NumberArray Numbers() => IsNumeric
        ? new(Place, type.Number, Length, type.IsNarrow ? OpenWidening : Stored.Open, Stored.Block)
        : throw new HelixInputException($"{Place} holds {type.Description}, but must hold integers or floats. Write the file again.");

    /// <summary>Object references, for <see cref="Hdf5File.Dereference"/>.</summary>
    public long[] References() => IsReferences
        ? file.AsReferences(dataset.Source, new NumberArray(Place, new(NumberKind.Signed, type.Size), Length, Stored.Open).ToIntegers())
        : throw new HelixInputException($"{Place} holds {type.Description}, but must hold object references. Write the file again.");

    public bool HasAttribute(string name) => file.Attribute(dataset, name, attribute => attribute) is not null;

    public string? TextAttribute(string name) => file.Attribute(dataset, name, attribute => attribute.Texts())?[0];

    /// <summary>The real and imaginary parts, in turn, of a compound {r, i}.</summary>
    public NumberArray ComplexParts() => type.IsComplex
        ? new(Place, type.Number, 2 * Length, Stored.Open, 2 * Stored.Block)
        : throw new HelixInputException($"{Place} must hold complex numbers as a compound {{r, i}} of floats. Write the file again.");

    /// <summary>The dataset as a table's column: numbers, booleans, or text (enumerations by name).</summary>
    public Column ToColumn(string name)
    {
        if (IsText)
        {
            return new(name, file.Guard(path, ReadTexts));
        }

        var numbers = Numbers();
        if (type.Class != TypeClass.Enumeration)
        {
            return Column.Of(name, numbers);
        }

        var names = EnumerationNames();
        return names.Count == 2 && names.GetValueOrDefault(0) == "FALSE" && names.GetValueOrDefault(1) == "TRUE"
            ? new(name, numbers.ToIntegers(), isBoolean: true)
            : new(name, Array.ConvertAll(numbers.ToIntegers(), value => names.GetValueOrDefault(value) ?? $"{value}"));
    }

    private Dictionary<long, string> EnumerationNames()
    {
        long[] values = new long[type.MemberNames.Length];
        byte[] stored = type.MemberValues!.At(0).Bytes(values.Length * type.Size).ToArray();
        type.Widen(stored);
        type.Number.Convert(stored, values.AsSpan());
        var names = new Dictionary<long, string>();
        for (int member = 0; member < values.Length; member++)
        {
            names[values[member]] = type.MemberNames[member];
        }

        return names;
    }

    private string[] ReadTexts()
    {
        if (Length > 2L * Limits.Trials)
        {
            throw new HelixInputException($"{Place} has {Length:N0} entries, more than a table may have. Check the file.");
        }

        long room = Math.Max(dataset.Source.Length, Math.Max(MostTextBytes, MostTextBytesEach * Length));
        if (Length * type.Size > room)
        {
            throw new HelixInputException(
                $"{Place} declares {type.Size:N0} bytes for each of its {Length:N0} strings, far more than the file holds. "
                + "If the file is not damaged, store them as strings of variable length.");
        }

        var read = Stored.Open();
        var texts = new List<string>();
        int step = (int)Math.Min(Length, Math.Max(1, TextBytesAtOnce / type.Size));
        byte[] stored = new byte[step * type.Size];
        for (long done = 0; done < Length; done += step)
        {
            int count = (int)Math.Min(step, Length - done) * type.Size;
            read(done * type.Size, stored.AsSpan(0, count));
            var elements = new Cursor(dataset.Source, stored, 0, count);
            while (elements.Remaining > 0)
            {
                string text = type.Texts(elements.Take(type.Size))[0];
                room -= text.Length;
                Require(room >= 0, "its strings are longer than the file");
                texts.Add(text);
            }
        }

        return [.. texts];
    }

    private ByteReader OpenWidening()
    {
        var read = Stored.Open();
        return (offset, target) =>
        {
            read(offset, target);
            type.Widen(target);
        };
    }

    private Storage Locate()
    {
        if (Length == 0)
        {
            return new(() => (_, _) => { });
        }

        var layout = new DataLayout(dataset.Get(MessageType.Layout));
        if (layout.Class == LayoutClass.Virtual || dataset.Find(MessageType.ExternalFiles) is not null)
        {
            string kind = layout.Class == LayoutClass.Virtual ? "is a virtual dataset" : "has external storage";
            throw new HelixInputException($"{Place} {kind}, which Helix cannot read. Store it as an ordinary dataset.");
        }

        long bytes = checked(Length * type.Size);
        if (layout.Compact is { } compact)
        {
            Require(compact.Remaining == bytes, "its size does not fit its shape");
            return new(() => (offset, target) => compact.At(offset).Bytes(target.Length).CopyTo(target));
        }

        if (layout is { Class: LayoutClass.Contiguous, Address: >= 0 })
        {
            dataset.Source.RequireLength((double)dataset.Source.Base + layout.Address + bytes);
            Require(layout.StoredBytes < 0 || layout.StoredBytes >= bytes, "its size does not fit its shape");
            return new(() => (offset, target) => dataset.Source.ReadBytes(layout.Address + offset, target));
        }

        byte[]? fill = DataLayout.FillValue(dataset);
        Require(fill is null || fill.Length == type.Size, "its fill value does not fit its type");
        if (layout.Class == LayoutClass.Chunked)
        {
            var chunks = new ChunkedData(dataset, space, layout, type.Size, fill, Place);
            return new(chunks.OpenReader, chunks.BandElements);
        }

        return fill is not null && !type.IsComplex && bytes <= dataset.Source.MostFilledBytes
            ? new(() => (_, target) => ChunkDecoder.Fill(fill, target))
            : throw new HelixInputException($"{Place} is incomplete: it was never written. Write the file again.");
    }

    /// <summary>Makes readers of the stored bytes, which decode a block of elements at a time.</summary>
    private sealed record Storage(Func<ByteReader> Open, long Block = 1);
}
