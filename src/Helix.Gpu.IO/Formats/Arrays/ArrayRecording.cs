using System.IO.Hashing;
using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Formats.Arrays;

/// <summary>Every neuron of a recording in arrays, silent or not, with columns of numbers, booleans or text.</summary>
internal sealed record ListedNeurons(long[] Ids, Dictionary<string, Array> Columns);

/// <summary>Spikes in a caller's memory: each one's time, and its neuron's id.</summary>
internal sealed class ArrayRecording : PairedRecording
{
    private const string Name = "the recording";

    /// <param name="times">As the caller holds them.</param>
    /// <param name="ids">One for each time.</param>
    /// <param name="listed">Every neuron, silent or not; null if they are known only by their spikes.</param>
    private ArrayRecording(NumberArray times, NumberArray ids, ListedNeurons? listed)
        : base(Name)
    {
        if (times.Length != ids.Length)
        {
            throw new HelixInputException($"There are {times.Length:N0} spike times but {ids.Length:N0} ids. Give one id for each time.");
        }

        Limits.CheckNeurons(listed?.Ids.Length ?? 1, "The list of neurons");
        Times = times;
        Ids = ids;
        ListsSilentNeurons = listed is not null;
        NeuronIds = listed?.Ids ?? DistinctIds();
        NeuronColumns = new(Name, NeuronIds.Length);
        NeuronColumns.Add(new Column("id", NeuronIds));
        foreach (var (name, values) in listed?.Columns.Where(column => column.Key != "id") ?? [])
        {
            NeuronColumns.Add(values.Length == NeuronIds.Length
                ? ArrayTable.ToColumn(name, values)
                : throw new HelixInputException($"The neurons' {name} has {values.Length:N0} entries. Give one for each of the {NeuronIds.Length:N0}."));
        }
    }

    public override string Format => "arrays";

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override bool ListsSilentNeurons { get; }

    public override SpikeOrder Order => SpikeOrder.Any;

    public override IReadOnlyList<string> Files => [];

    protected override NumberArray Times { get; }

    protected override NumberArray Ids { get; }

    public static ArrayRecording Of(ReadOnlyMemory<double> times, ReadOnlyMemory<int> ids, ListedNeurons? listed = null) =>
        new(Wrap("times", NumberType.Float64, times), Wrap("ids", NumberType.Int32, ids), listed);

    public static ArrayRecording Of(ReadOnlyMemory<double> times, ReadOnlyMemory<long> ids, ListedNeurons? listed = null) =>
        new(Wrap("times", NumberType.Float64, times), Wrap("ids", NumberType.Int64, ids), listed);

    /// <summary>A train for each neuron, whose ids count from 1.</summary>
    public static ArrayRecording Of(IReadOnlyList<double[]> trains)
    {
        long[] listed = new long[Limits.CheckNeurons(trains.Count, "The list of spike trains")];
        long total = trains.Sum(train => (long)train.Length);
        if (total > Array.MaxLength)
        {
            throw new HelixInputException($"The trains hold {total:N0} spikes, too many for one array. Save them to a file, and open that.");
        }

        double[] times = new double[total];
        int[] ids = new int[total];
        int filled = 0;
        for (int neuron = 0; neuron < listed.Length; neuron++)
        {
            listed[neuron] = neuron + 1;
            trains[neuron].CopyTo(times, filled);
            ids.AsSpan(filled, trains[neuron].Length).Fill(neuron + 1);
            filled += trains[neuron].Length;
        }

        return new(Wrap<double>("times", NumberType.Float64, times), Wrap<int>("ids", NumberType.Int32, ids), new(listed, []));
    }

    /// <summary>Of its content, which identifies a job as the content of files does.</summary>
    public string Hash()
    {
        var hash = new XxHash128();
        byte[] block = new byte[1 << 20];
        foreach (var array in new[] { Times, Ids })
        {
            var read = array.OpenBytes();
            long bytes = array.Length * array.Type.Size;
            for (long offset = 0; offset < bytes; offset += block.Length)
            {
                var part = block.AsSpan(0, (int)Math.Min(block.Length, bytes - offset));
                read(offset, part);
                hash.Append(part);
            }
        }

        return $"{hash.GetCurrentHashAsUInt128():x32}";
    }

    public override void Dispose()
    {
    }

    private static NumberArray Wrap<T>(string place, NumberType type, ReadOnlyMemory<T> values)
        where T : unmanaged
    {
        void Read(long offset, Span<byte> target)
        {
            var part = values.Span.Slice((int)(offset / type.Size), target.Length / type.Size);
            MemoryMarshal.AsBytes(part).CopyTo(target);
        }

        return new(place, type, values.Length, () => Read);
    }
}
