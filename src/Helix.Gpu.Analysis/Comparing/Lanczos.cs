using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Analysis;

internal sealed record Eigenpair(double Value, double[] Vector);

/// <summary>The few eigenpairs of largest magnitude, by Lanczos's iteration with full reorthogonalisation.</summary>
internal static class Lanczos
{
    private const double Tolerance = 1e-6;
    private const int MostSteps = 500, ProbeSteps = 16;

    public static Eigenpair[] Leading(SymmetricProduct matrix, int wanted, CancellationToken cancellation)
    {
        // One run sees each eigenvalue once. Symmetric designs repeat them, so look again beside what has been found.
        var found = Run(matrix, [], wanted, 0, cancellation);
        while (found.Count < matrix.Size && Run(matrix, found, 1, found.Count < wanted ? -1 : Math.Abs(found[wanted - 1].Value), cancellation) is [var more])
        {
            found = [.. found.Append(more).OrderByDescending(pair => Math.Abs(pair.Value))];
        }

        return [.. found.Take(wanted)];
    }

    /// <summary>Up to this many pairs orthogonal to the known ones; none if a short run shows nothing above the bar.</summary>
    private static List<Eigenpair> Run(SymmetricProduct matrix, List<Eigenpair> known, int wanted, double bar, CancellationToken cancellation)
    {
        var random = new SeededRandom(0, known.Count);
        double[] next = new double[matrix.Size];
        for (int at = 0; at < next.Length; at++)
        {
            next[at] = random.NextDouble() - 0.5;
        }

        List<double[]> basis = [.. known.Select(pair => pair.Vector)];
        List<double> diagonal = [], beside = [];
        double norm = Orthogonalise(next, basis), scale = known.Count > 0 ? Math.Abs(known[0].Value) : 0;
        for (int steps = 1, checkAt = ProbeSteps; ; steps++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] unit = new double[next.Length];
            VectorMath.AddScaled<double>(unit, 1 / norm, next);
            basis.Add(unit);
            next = matrix.Times(unit);
            diagonal.Add(VectorMath.Dot(next, unit));
            beside.Add(norm = Orthogonalise(next, basis));
            scale = Math.Max(scale, Math.Abs(diagonal[^1]));
            bool exhausted = basis.Count == matrix.Size || steps == MostSteps || norm <= 1e-9 * scale;
            if (steps < checkAt && !exhausted)
            {
                continue;
            }

            checkAt += 4 + steps / 32;
            var ritz = Tridiagonal.Leading(diagonal, beside, wanted, entries: 1);
            if (known.Count > 0 && Math.Abs(ritz[0].Value) <= bar * (1 + 1e-4) + (bar < 0 ? 0 : 1e-6 * scale))
            {
                return [];
            }

            bool HasConverged(double value, double lastEntry) => norm * Math.Abs(lastEntry) <= Tolerance * Math.Abs(value) + 1e-10 * scale;
            if (exhausted || (ritz.Count == wanted && ritz.TrueForAll(pair => HasConverged(pair.Value, pair.Vector[^1]))))
            {
                var inBasis = Tridiagonal.Leading(diagonal, beside, wanted, steps);
                return inBasis.ConvertAll(pair => pair with { Vector = Combine(basis, known.Count, pair.Vector) });
            }
        }
    }

    private static double[] Combine(List<double[]> basis, int first, double[] weights)
    {
        double[] vector = new double[basis[0].Length];
        for (int at = 0; at < weights.Length; at++)
        {
            VectorMath.AddScaled<double>(vector, weights[at], basis[first + at]);
        }

        return vector;
    }

    /// <summary>Returns the norm of what is left. The latest vectors hold nearly all that is removed, so they go twice.</summary>
    private static double Orthogonalise(double[] vector, List<double[]> basis)
    {
        for (int at = -Math.Min(2, basis.Count); at < basis.Count; at++)
        {
            double[] other = basis[at < 0 ? basis.Count + at : at];
            VectorMath.AddScaled<double>(vector, -VectorMath.Dot(vector, other), other);
        }

        return Math.Sqrt(VectorMath.Dot(vector, vector));
    }
}
