using Helix.Gpu.Fingerprints;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Each neuron's values, centred over the trials and divided by √(N·(its variance + 0.1 × the mean variance)).</summary>
internal sealed class ScaledSums
{
    private const int NeuronsAtOnce = 4096;

    // Keeps a neuron that hardly fires from counting as much as the others.
    private const double VarianceFloor = 0.1;

    // Both have an entry for each real and each imaginary part.
    private readonly float[] means;
    private readonly float[] scales;

    /// <summary>This takes one pass over the values. They are scaled as they are read.</summary>
    public ScaledSums(NeuronRows values, ThreadTeam team, CancellationToken cancellation)
    {
        means = new float[2 * values.Neurons];
        scales = new float[2 * values.Neurons];
        double[] variances = new double[values.Neurons];
        team.For((values.Neurons + NeuronsAtOnce - 1) / NeuronsAtOnce, (part, _) =>
        {
            cancellation.ThrowIfCancellationRequested();
            int first = part * NeuronsAtOnce;
            Measure(values, first, variances.AsSpan(first, Math.Min(NeuronsAtOnce, values.Neurons - first)));
        });

        Varies = SetScales(variances);
        Rows = values with
        {
            Read = (trial, first, target) =>
            {
                values.Read(trial, first, target);
                Scale(MemoryMarshal.Cast<ComplexSingle, float>(target), 2 * first);
            },
        };
    }

    /// <summary>Whether any neuron's value differs between trials.</summary>
    public bool Varies { get; }

    public NeuronRows Rows { get; }

    public static long Bytes(int neurons) => 4L * sizeof(float) * neurons;

    [MethodImpl(Hot)]
    private static void Accumulate(float[] row, float[] origin, double[] sums, double[] squares)
    {
        int lanes = Vector<double>.Count;
        for (int at = 0; at < row.Length; at += 2 * lanes)
        {
            Vector.Widen(new Vector<float>(row, at) - new Vector<float>(origin, at), out var low, out var high);
            (new Vector<double>(sums, at) + low).CopyTo(sums, at);
            (new Vector<double>(sums, at + lanes) + high).CopyTo(sums, at + lanes);
            (new Vector<double>(squares, at) + low * low).CopyTo(squares, at);
            (new Vector<double>(squares, at + lanes) + high * high).CopyTo(squares, at + lanes);
        }
    }

    [MethodImpl(Hot)]
    private void Measure(NeuronRows values, int first, Span<double> variances)
    {
        int parts = 2 * variances.Length;
        int padded = (parts + Vector<float>.Count - 1) & -Vector<float>.Count;
        float[] row = new float[padded];
        double[] sums = new double[padded];
        double[] squares = new double[padded];

        // Measured from the first trial, a value that never changes has no variance at all.
        float[] origin = new float[padded];
        values.Read(0, first, MemoryMarshal.Cast<float, ComplexSingle>(origin.AsSpan(0, parts)));
        for (int trial = 1; trial < values.Count; trial++)
        {
            values.Read(trial, first, MemoryMarshal.Cast<float, ComplexSingle>(row.AsSpan(0, parts)));
            Accumulate(row, origin, sums, squares);
        }

        for (int part = 0; part < parts; part++)
        {
            double shift = sums[part] / values.Count;
            means[2 * first + part] = (float)(origin[part] + shift);
            variances[part / 2] += Math.Max(0, squares[part] / values.Count - shift * shift);
        }
    }

    [MethodImpl(Hot)]
    private bool SetScales(double[] variances)
    {
        double floor = VarianceFloor * variances.Average();
        for (int neuron = 0; neuron < variances.Length; neuron++)
        {
            float scale = variances[neuron] > 0 ? (float)(1 / Math.Sqrt(variances.Length * (variances[neuron] + floor))) : 0;
            scales[2 * neuron] = scale;
            scales[2 * neuron + 1] = scale;
        }

        return floor > 0;
    }

    [MethodImpl(Hot)]
    private void Scale(Span<float> parts, int first)
    {
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(parts);
        for (int vector = 0; vector < vectors.Length; vector++)
        {
            int at = first + vector * Vector<float>.Count;
            vectors[vector] = (vectors[vector] - new Vector<float>(means, at)) * new Vector<float>(scales, at);
        }

        for (int part = vectors.Length * Vector<float>.Count; part < parts.Length; part++)
        {
            parts[part] = (parts[part] - means[first + part]) * scales[first + part];
        }
    }
}
