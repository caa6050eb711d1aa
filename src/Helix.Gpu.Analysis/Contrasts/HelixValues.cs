using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>What a test of helices compares: each observation's mean of μ_k, or of |μ_k| / ‖μ‖.</summary>
internal sealed class HelixValues
{
    // Fingerprints are good to about this share of their norm, or of the least norm where the chosen helices hold next to nothing.
    private const double Rounding = 1e-6;
    private const double LeastNorm = 0.1;
    private const int ColumnsAtOnce = 4096;

    private readonly FingerprintSet fingerprints;
    private readonly int[][] observations;
    private readonly double[] norms;
    private readonly double typicalNorm;

    public HelixValues(FingerprintSet fingerprints, int[][] observations, AnalysisOptions options)
    {
        this.fingerprints = fingerprints;
        this.observations = observations;
        norms = new double[fingerprints.Count];
        (options with { OnProgress = null }).For(norms.Length, row => norms[row] = Norm(row));
        typicalNorm = norms.Average();
    }

    public int Columns => fingerprints.Columns;

    public int Count => observations.Length;

    /// <summary>The least difference of μ_k that is more than rounding.</summary>
    public double Resolution => Rounding * Math.Max(typicalNorm, LeastNorm);

    public static int ColumnsInBlock(bool isComplex) => isComplex ? HelixBlock.Numbers / 2 : HelixBlock.Numbers;

    /// <summary>Consecutive columns, centred: μ_k if complex, or else relative magnitudes.</summary>
    [MethodImpl(Hot)]
    public HelixBlock[] Read(int first, int count, bool isComplex)
    {
        int width = ColumnsInBlock(isComplex);
        var blocks = new HelixBlock[(count + width - 1) / width];
        foreach (ref var block in blocks.AsSpan())
        {
            block = new(Count);
        }

        var read = new ComplexSingle[blocks.Length * width];
        for (int observation = 0; observation < Count; observation++)
        {
            double weight = 1.0 / observations[observation].Length;
            foreach (int row in observations[observation])
            {
                fingerprints.Read(row, first, read.AsSpan(0, count));
                for (int block = 0; block < blocks.Length; block++)
                {
                    var own = read.AsSpan(block * width, width);
                    if (isComplex)
                    {
                        AddCoordinates(own, weight, blocks[block].Of(observation));
                    }
                    else if (norms[row] > 0)
                    {
                        AddMagnitudes(own, weight / norms[row], blocks[block].Of(observation));
                    }
                }
            }
        }

        double resolution = isComplex || typicalNorm == 0 ? Resolution : Resolution / typicalNorm;
        foreach (var block in blocks)
        {
            block.Centre(resolution);
        }

        return blocks;
    }

    [MethodImpl(Inline)]
    private static void AddCoordinates(ReadOnlySpan<ComplexSingle> values, double weight, Span<double> target)
    {
        int lanes = Vector<double>.Count;
        for (int helix = 0; helix < values.Length; helix++)
        {
            int at = helix / lanes * 2 * lanes + helix % lanes;
            target[at] += weight * values[helix].Real;
            target[at + lanes] += weight * values[helix].Imaginary;
        }
    }

    [MethodImpl(Inline)]
    private static void AddMagnitudes(ReadOnlySpan<ComplexSingle> values, double weight, Span<double> target)
    {
        for (int helix = 0; helix < values.Length; helix++)
        {
            target[helix] += weight * Math.Sqrt(Square(values[helix]));
        }
    }

    [MethodImpl(Inline)]
    private static double Square(ComplexSingle value) => (double)value.Real * value.Real + (double)value.Imaginary * value.Imaginary;

    [MethodImpl(Hot)]
    private double Norm(int row)
    {
        var read = new ComplexSingle[Math.Min(ColumnsAtOnce, Columns)];
        double power = 0;
        for (int first = 0; first < Columns; first += read.Length)
        {
            var part = read.AsSpan(0, Math.Min(read.Length, Columns - first));
            fingerprints.ReadFinite(row, first, part);
            foreach (var value in part)
            {
                power += Square(value);
            }
        }

        return Math.Sqrt(power);
    }
}
