using System.Buffers.Binary;
using System.IO.Hashing;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Containers.Tables;

/// <summary>
/// Checks a Parquet file's footer, page headers and page checksums before the library reads it.
/// The library believes every count, so a damaged one would keep it busy for hours.
/// </summary>
internal static class ParquetLayout
{
    // The footer's length, and the closing mark.
    private const int TailBytes = 8;

    // Field ids, from the format's parquet.thrift.
    private const int FileRows = 3, FileGroups = 4, GroupColumns = 1, GroupRows = 3, ColumnMetadata = 3;
    private const int ColumnValues = 5, ColumnPlainBytes = 6, ColumnStoredBytes = 7, ColumnDataOffset = 9, ColumnDictionaryOffset = 11;
    private const int PagePlainBytes = 2, PageStoredBytes = 3, PageChecksum = 4, DataPage = 5, DictionaryPage = 7, DataPageV2 = 8;
    private const int PageValues = 1;

    public static void Check(Stream stream)
    {
        long footerEnd = stream.Length - TailBytes;
        Require(footerEnd > 0, "it is cut short");
        long footerStart = footerEnd - BinaryPrimitives.ReadUInt32LittleEndian(Read(stream, footerEnd, sizeof(uint)));
        Require(footerStart > 0, "it is cut short, or its footer is damaged");

        stream.Position = footerStart;
        var footer = new ThriftReader(stream, footerEnd).ReadStruct();
        long rows = 0;
        foreach (var group in footer.Structs(FileGroups))
        {
            long groupRows = group.Number(GroupRows) ?? -1;
            Require(groupRows is >= 0 and <= int.MaxValue, "a row group has an impossible number of rows");
            rows += groupRows;
            foreach (var column in group.Structs(GroupColumns))
            {
                CheckColumn(stream, column.Struct(ColumnMetadata) ?? [], groupRows, footerStart);
            }
        }

        Require(rows == footer.Number(FileRows), "its counts of rows disagree");
    }

    private static void CheckColumn(Stream stream, ThriftReader.Fields column, long rows, long footerStart)
    {
        long declared = column.Number(ColumnValues) ?? -1;
        Require(declared >= rows, "a column has fewer values than rows");
        long dataStart = column.Number(ColumnDataOffset) ?? -1;
        long start = column.Number(ColumnDictionaryOffset) is > 0 and long dictionary ? Math.Min(dictionary, dataStart) : dataStart;
        Require(declared == 0 || (start > 0 && start < footerStart), "a column lies outside the file");

        // Some writers leave a page's header or compression out of these totals, so they bound a page only loosely.
        long mostPlain = 4 * Math.Max(column.Number(ColumnPlainBytes) ?? 0, column.Number(ColumnStoredBytes) ?? 0) + ByteSize.MiB;
        long found = 0;
        for (long next = start; found < declared; next = stream.Position)
        {
            stream.Position = next;
            found += CheckPage(stream, footerStart, mostPlain);
        }

        Require(found == declared, "a column's counts of values disagree");
    }

    /// <summary>Leaves the stream at the page's end, and returns how many of the column's values it holds.</summary>
    private static long CheckPage(Stream stream, long footerStart, long mostPlain)
    {
        var page = new ThriftReader(stream, footerStart).ReadStruct();
        long start = stream.Position;
        long stored = page.Number(PageStoredBytes) ?? -1;
        long plain = page.Number(PagePlainBytes) ?? -1;
        Require(stored >= 0 && stored <= footerStart - start && plain >= 0 && plain <= mostPlain, "a page has an impossible size");
        if (page.Number(PageChecksum) is long checksum)
        {
            Require(Crc32.HashToUInt32(Read(stream, start, stored)) == (uint)checksum, "a page fails its checksum");
        }

        long entries = page.Struct(DictionaryPage)?.Number(PageValues) ?? 0;
        long values = (page.Struct(DataPage) ?? page.Struct(DataPageV2))?.Number(PageValues) ?? 0;
        Require(entries >= 0 && entries <= 8 * plain && values is >= 0 and <= int.MaxValue, "a page has an impossible number of values");
        stream.Position = start + stored;
        return values;
    }

    private static byte[] Read(Stream stream, long start, long count)
    {
        byte[] bytes = new byte[count];
        stream.Position = start;
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException(otherwise);
        }
    }
}
