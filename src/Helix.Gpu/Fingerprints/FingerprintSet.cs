using System.Runtime.InteropServices;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu;

/// <summary>Reads consecutive helices of one trial. Any thread may call it.</summary>
internal delegate void RowReader(int trial, int firstColumn, Span<ComplexSingle> target);

/// <summary>Many trials' fingerprints, as the analyses take them: in single precision, a row for each trial.</summary>
public sealed class FingerprintSet
{
    private readonly int[] helices;

    /// <summary>Refers to rows as <see cref="HelixPlan"/> fills them.</summary>
    /// <param name="rows">Trials × helices values.</param>
    /// <param name="helices">k for each column.</param>
    /// <exception cref="HelixInputException">The rows are not whole.</exception>
    public FingerprintSet(ReadOnlyMemory<ComplexSingle> rows, IReadOnlyList<int> helices)
    {
        this.helices = [.. helices];
        int columns = this.helices.Length;
        Count = columns > 0 && rows.Length % columns == 0
            ? rows.Length / columns
            : throw new HelixInputException($"{rows.Length} values are not whole rows of {columns} helices.");
        Read = (trial, first, target) => rows.Span.Slice(trial * columns + first, target.Length).CopyTo(target);
    }

    internal FingerprintSet(int count, int[] helices, RowReader read)
    {
        this.helices = helices;
        Count = count;
        Read = read;
    }

    /// <summary>The number of trials.</summary>
    public int Count { get; }

    /// <summary>k for each column.</summary>
    public IReadOnlyList<int> Helices => helices;

    internal int Columns => helices.Length;

    internal RowReader Read { get; }

    /// <summary>Collects fingerprints of the same helices.</summary>
    /// <param name="fingerprints">At least one.</param>
    /// <exception cref="HelixInputException">There is none, or they differ in their helices.</exception>
    public static FingerprintSet Of(IReadOnlyList<Fingerprint> fingerprints)
    {
        ArgumentNullException.ThrowIfNull(fingerprints);
        int[] helices = fingerprints.Count > 0 ? fingerprints[0].Job.Helices() : [];
        bool IsLikeFirst(Fingerprint other) =>
            other.NeuronCount == fingerprints[0].NeuronCount && other.Job.Helices().AsSpan().SequenceEqual(helices);
        if (helices.Length == 0 || !fingerprints.All(IsLikeFirst))
        {
            throw new HelixInputException("A set needs at least one fingerprint, and all must have the same neurons and helices.");
        }

        return new(fingerprints.SelectMany(each => each.Values.ToArray()).Select(ComplexSingle.From).ToArray(), helices);
    }

    internal FingerprintSet Trials(int[] trials) => new(trials.Length, helices, (trial, first, target) => Read(trials[trial], first, target));

    internal int[] ColumnsOf(IReadOnlyList<int> wanted)
    {
        var columnOf = helices.Index().DistinctBy(entry => entry.Item).ToDictionary(entry => entry.Item, entry => entry.Index);
        return [.. wanted.Select(helix => columnOf.TryGetValue(helix, out int column)
            ? column
            : throw new HelixInputException(
                $"Helix {helix} is not among these fingerprints' {helices.Length:N0} helices. Choose others, or transform again with it."))];
    }

    internal bool AreAllEqual()
    {
        ComplexSingle[] first = new ComplexSingle[Columns], other = new ComplexSingle[Columns];
        Read(0, 0, first);
        return Enumerable.Range(1, Count - 1).All(trial =>
        {
            Read(trial, 0, other);
            return other.AsSpan().SequenceEqual(first);
        });
    }

    internal void CheckDiffer()
    {
        if (AreAllEqual())
        {
            throw new HelixInputException("All trials have identical fingerprints, so nothing tells them apart. Check the windows and the helices.");
        }
    }

    /// <summary>Only these helices, in this order.</summary>
    internal FingerprintSet Only(IReadOnlyList<int> wanted)
    {
        int[] columns = ColumnsOf(wanted);
        return new(Count, [.. wanted], (trial, first, target) =>
        {
            for (int at = 0, run; at < target.Length; at += run)
            {
                for (run = 1; at + run < target.Length && columns[first + at + run] == columns[first + at] + run;)
                {
                    run++;
                }

                Read(trial, columns[first + at], target.Slice(at, run));
            }
        });
    }

    /// <summary>Reads, and refuses NaN and infinity, which would otherwise spread through a whole result.</summary>
    [MethodImpl(Hot)]
    internal void ReadFinite(int trial, int firstColumn, Span<ComplexSingle> target)
    {
        Read(trial, firstColumn, target);
        var parts = MemoryMarshal.Cast<ComplexSingle, float>(target);
        var zeros = Vector<float>.Zero;
        foreach (var vector in MemoryMarshal.Cast<float, Vector<float>>(parts))
        {
            zeros += vector - vector;
        }

        float zero = Vector.Sum(zeros);
        foreach (float part in parts[(parts.Length & -Vector<float>.Count)..])
        {
            zero += part - part;
        }

        if (zero != 0)
        {
            throw new HelixInputException($"The fingerprint of trial {trial} holds NaN or infinity. Compute the fingerprints again.");
        }
    }
}
