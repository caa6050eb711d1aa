using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Mat;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Orchestration;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Formats.Matlab;

/// <summary>One thread's reader of neurons × bins matrices of counts, a piece at a time. Dense or sparse, they come bin by bin.</summary>
internal sealed class CountReader
{
    public const int PieceEntries = 1 << 13;
    public const long BufferBytes = 3L * sizeof(long) * PieceEntries;

    // No bin holds more, and each spike costs time to read.
    private const int LargestCount = 1 << 20;

    private readonly double[] counts = new double[PieceEntries];

    // For each entry, its place in the matrix, counted column by column.
    private readonly long[] places = new long[PieceEntries];
    private readonly long[] columnStarts = new long[PieceEntries];

    private MatValue matrix = MatNumbers.Empty("");
    private NumberReader? values, rows, starts;
    private long entries, column, firstHeldStart, loadedPiece;
    private int loaded;

    public long Pieces => (entries + PieceEntries - 1) / PieceEntries;

    public long ReaderBytes => BufferBytes + new[] { values, rows, starts }.Sum(reader => reader?.Array.ReaderBytes ?? 0);

    public static bool IsCount(double value) => value is >= 0 and <= LargestCount && double.IsInteger(value);

    public void Open(MatValue value)
    {
        matrix = value;
        loadedPiece = -1;
        if (value is MatNumbers { Shape: [_, _] } dense)
        {
            values = dense.Values().OpenReader();
            rows = starts = null;
            entries = dense.Length;
        }
        else if (value is MatSparse sparse)
        {
            Open(sparse.Parts());
        }
        else
        {
            throw new HelixInputException(
                $"{value.Place} is {value.Description}, but must be a neurons × bins matrix of counts. Save it so.");
        }
    }

    /// <summary>Checks a piece's counts, and adds them up.</summary>
    [MethodImpl(Hot)]
    public long CountSpikes(long piece)
    {
        Load(piece);
        long spikes = 0;
        for (int entry = 0; entry < loaded; entry++)
        {
            spikes += IsCount(counts[entry]) ? (long)counts[entry] : throw NotACount(entry);
        }

        return spikes;
    }

    /// <summary>A piece's spikes after the first few, with the numbers of their bins as times.</summary>
    [MethodImpl(Hot)]
    public void Read(long piece, long skipped, SpikeSpan spikes, NeuronIndex index)
    {
        Load(piece);
        long neurons = matrix.Shape[0];
        for (int entry = 0, done = 0; entry < loaded && done < spikes.Count; entry++)
        {
            long count = (long)counts[entry];
            if (count <= skipped)
            {
                skipped -= count;
                continue;
            }

            var (bin, neuron) = Math.DivRem(places[entry], neurons);
            var alike = spikes.Slice(done, (int)Math.Min(count - skipped, spikes.Count - done));
            alike.TimeSpan.Fill(bin);
            alike.PositionSpan.Fill(index[neuron + 1]);
            done += alike.Count;
            skipped = 0;
        }
    }

    private void Open(SparseParts parts)
    {
        values = parts.Values.OpenReader();
        rows = parts.Rows.OpenReader();
        starts = parts.ColumnStarts.Expect(matrix.Shape[1] + 1, "one more than it has columns").OpenReader();
        firstHeldStart = -PieceEntries;
        column = 0;
        entries = StartOf(matrix.Shape[1]);
        if (StartOf(0) != 0 || entries < 0 || entries > Math.Min(parts.Rows.Length, parts.Values.Length))
        {
            throw Damaged();
        }
    }

    [MethodImpl(Hot)]
    private void Load(long piece)
    {
        if (piece == loadedPiece)
        {
            return;
        }

        long first = piece * PieceEntries;
        loaded = (int)Math.Min(PieceEntries, entries - first);
        values!.Read(first, counts.AsSpan(0, loaded));
        rows?.Read(first, places.AsSpan(0, loaded));
        column = piece < loadedPiece ? 0 : column;
        for (int entry = 0; entry < loaded; entry++)
        {
            places[entry] = rows is null ? first + entry : SparsePlace(first + entry, places[entry]);
        }

        loadedPiece = piece;
    }

    private long SparsePlace(long entry, long row)
    {
        while (StartOf(column + 1) is var end && end <= entry)
        {
            column = end >= StartOf(column) ? column + 1 : throw Damaged();
        }

        return row >= 0 && row < matrix.Shape[0] ? column * matrix.Shape[0] + row : throw Damaged();
    }

    private long StartOf(long wanted)
    {
        if (wanted < firstHeldStart || wanted >= firstHeldStart + PieceEntries)
        {
            // The column before is kept too, as each is compared with the next.
            firstHeldStart = Math.Max(0, wanted - 1);
            starts!.Read(firstHeldStart, columnStarts.AsSpan(0, (int)Math.Min(PieceEntries, starts.Array.Length - firstHeldStart)));
        }

        return columnStarts[wanted - firstHeldStart];
    }

    private HelixInputException Damaged() => MatElements.Damaged(matrix.Place, "its sparse indices do not fit its size");

    private HelixInputException NotACount(int entry)
    {
        var (bin, neuron) = Math.DivRem(places[entry], matrix.Shape[0]);
        return new($"{matrix.Place} has {counts[entry]} for neuron {neuron + 1} in bin {bin + 1}, so its values are not counts of spikes "
            + $"(whole numbers from 0 to {LargestCount:N0}). Give the counts, not rates or smoothed values.");
    }
}
