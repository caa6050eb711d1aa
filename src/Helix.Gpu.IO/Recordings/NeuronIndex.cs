using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.Messages;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Recordings;

/// <summary>Turns a file's neuron ids into positions 1..N.</summary>
internal sealed class NeuronIndex
{
    /// <summary>A neuron of the recording that was not chosen.</summary>
    public const int LeftOut = 0;

    public const int Unknown = -1;

    private readonly long least;
    private readonly int consecutive;
    private readonly int[]? table;
    private readonly Dictionary<long, int>? sparse;

    /// <param name="known">The recording's ids.</param>
    /// <param name="chosen">The ids to use, in order.</param>
    /// <param name="place">Names the ids in messages.</param>
    public NeuronIndex(long[] known, long[] chosen, string place)
    {
        Ids = chosen;
        least = chosen[0];
        while (consecutive < chosen.Length && chosen[consecutive] == least + consecutive)
        {
            consecutive++;
        }

        if (consecutive == chosen.Length && known == chosen)
        {
            return;
        }

        consecutive = 0;
        least = Math.Min(known.Length == 0 ? long.MaxValue : known.Min(), chosen.Min());
        double span = (double)Math.Max(known.Length == 0 ? long.MinValue : known.Max(), chosen.Max()) - least + 1;
        if (span <= 4.0 * (known.Length + chosen.Length) + (1 << 20) && Math.Abs((double)least) < 1L << 52)
        {
            table = new int[(int)span];
            table.AsSpan().Fill(Unknown);
        }
        else
        {
            sparse = new(known.Length);
        }

        foreach (long id in known)
        {
            Set(id, this[id] == Unknown ? LeftOut : throw Repeated(place, id));
        }

        for (int position = 1; position <= chosen.Length; position++)
        {
            long id = chosen[position - 1];
            if (this[id] > LeftOut)
            {
                throw Repeated($"{OptionName.Neurons}", id);
            }

            Set(id, position);
        }
    }

    private NeuronIndex(NeuronIndex whole, long[] known, long shift)
    {
        Ids = whole.Ids;
        least = known.Min();
        long span = known.Max() - least + 1;
        if (span <= 4L * known.Length + (1 << 12))
        {
            table = new int[span];
            table.AsSpan().Fill(Unknown);
        }
        else
        {
            sparse = new(known.Length);
        }

        foreach (long id in known)
        {
            Set(id, whole[id + shift]);
        }
    }

    /// <summary>The id at each position.</summary>
    public long[] Ids { get; }

    public bool IdsArePositions => consecutive > 0 && least == 1;

    public long Bytes => 8L * Ids.Length + 4L * (table?.Length ?? 0) + 32L * (sparse?.Count ?? 0);

    /// <summary>A position, <see cref="LeftOut"/> or <see cref="Unknown"/>.</summary>
    public int this[long id]
    {
        [MethodImpl(Inline)]
        get => (ulong)(id - least) < (ulong)consecutive ? (int)(id - least) + 1
            : table is not null && (ulong)(id - least) < (ulong)table.Length ? table[id - least]
            : sparse is not null && sparse.TryGetValue(id, out int position) ? position
            : Unknown;
    }

    /// <summary>The same positions for a part of the recording, whose own ids are less by <paramref name="shift"/>.</summary>
    public NeuronIndex Part(long[] known, long shift) => new(this, known, shift);

    /// <summary>Turns ids into positions, in place if need be. Returns the index of the first unknown id, or −1.</summary>
    [MethodImpl(Hot)]
    public int Map(ReadOnlySpan<int> ids, Span<int> positions)
    {
        int done = 0;
        if (consecutive > 0 && least >= int.MinValue && least + consecutive <= int.MaxValue)
        {
            Vector<int> first = new((int)least);
            Vector<uint> count = new((uint)consecutive);
            var sources = MemoryMarshal.Cast<int, Vector<int>>(ids);
            var targets = MemoryMarshal.Cast<int, Vector<int>>(positions);
            for (; done < sources.Length && Vector.LessThanAll(Vector.AsVectorUInt32(sources[done] - first), count); done++)
            {
                targets[done] = sources[done] - first + Vector<int>.One;
            }

            done *= Vector<int>.Count;
        }

        for (; done < ids.Length; done++)
        {
            int position = this[ids[done]];
            if (position == Unknown)
            {
                return done;
            }

            positions[done] = position;
        }

        return -1;
    }

    /// <summary>Reads ids of any stored type as positions.</summary>
    public void Read(NumberReader ids, long first, Span<int> positions)
    {
        if (ids.Array.Type == NumberType.Int32)
        {
            ids.ReadStored(first, MemoryMarshal.AsBytes(positions));
            if (Map(positions, positions) is >= 0 and int unknown)
            {
                throw UnknownId(ids, first + unknown, positions[unknown]);
            }
        }
        else
        {
            ReadConverted(ids, first, positions);
        }
    }

    [MethodImpl(Hot)]
    private void ReadConverted(NumberReader ids, long first, Span<int> positions)
    {
        Span<long> block = stackalloc long[4096];
        for (int done = 0; done < positions.Length; done += block.Length)
        {
            block = block[..Math.Min(block.Length, positions.Length - done)];
            ids.Read(first + done, block);
            for (int at = 0; at < block.Length; at++)
            {
                positions[done + at] = this[block[at]] is not Unknown and int position ? position : throw UnknownId(ids, first + done + at, block[at]);
            }
        }
    }

    private static HelixInputException UnknownId(NumberReader ids, long spike, long id) =>
        new($"{ids.Array.Place}[{spike}] is neuron {id}, which is not among the file's neuron ids. Add it to them, or correct the spike.");

    private static HelixInputException Repeated(string place, long id) => new($"{place} lists neuron {id} twice. Give each neuron one id of its own.");

    private void Set(long id, int position)
    {
        if (table is not null)
        {
            table[id - least] = position;
        }
        else
        {
            sparse![id] = position;
        }
    }
}
