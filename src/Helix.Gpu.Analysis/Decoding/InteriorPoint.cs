using Helix.Gpu.Kernels.Simd;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// The primal-dual steps of <see cref="LinearSvm"/>. Rows are y·(x, 1). Each has a multiplier α in (0, 1), a hinge ξ, and a
/// surplus s = row·θ + ξ − 1. Each SIMD lane holds one row, and a block of rows is stored feature by feature.
/// </summary>
internal sealed unsafe class InteriorPoint
{
    private const double Gap = 1e-9, Centring = 0.15, ShareToBound = 0.99;
    private const int MostSteps = 200;

    // Registers of rows in a block, which then stays in the first-level cache.
    private const int Block = 24;

    // The system is summed in squares of this many features, whose sums fit in registers.
    private const int Tile = 3;

    private readonly int count;
    private readonly int size;
    private readonly int paddedSize;
    private readonly Vector<double>[][] blocks;
    private readonly Vector<double>[] weighted;
    private readonly Lanes[] state;
    private readonly double[] theta;
    private readonly double[] move;
    private readonly double[] system;

    /// <param name="rows">The features x, the positive rows' first.</param>
    /// <param name="positives">How many those are.</param>
    [MethodImpl(Hot)]
    public InteriorPoint(double[][] rows, int positives)
    {
        int width = Vector<double>.Count;
        count = rows.Length;
        size = rows[0].Length + 1;
        paddedSize = (size + Tile - 1) / Tile * Tile;
        state = new Lanes[(count + width - 1) / width];
        blocks = new Vector<double>[(state.Length + Block - 1) / Block][];
        weighted = new Vector<double>[paddedSize * LengthOf(0)];
        theta = new double[size];
        move = new double[size];
        system = new double[paddedSize * paddedSize];
        for (int block = 0; block < blocks.Length; block++)
        {
            blocks[block] = new Vector<double>[paddedSize * LengthOf(block)];
            var values = MemoryMarshal.Cast<Vector<double>, double>(blocks[block].AsSpan());
            for (int at = 0, length = LengthOf(block) * width; at < length; at++)
            {
                // Spare lanes repeat the last row, so that they set no bound of their own on a step.
                int row = Math.Min(block * Block * width + at, count - 1);
                double sign = row < positives ? 1 : -1;
                for (int feature = 0; feature < size; feature++)
                {
                    values[feature * length + at] = feature < size - 1 ? sign * rows[row][feature] : sign;
                }
            }
        }

        for (int at = 0; at < state.Length; at++)
        {
            var isRow = Vector.LessThan<double>(Vector<double>.Indices, new(count - at * width));
            state[at] = new() { Counts = isRow & Vector<double>.One, Alpha = new(0.5), Hinge = new(2), Surplus = new(1) };
        }
    }

    /// <summary>The weights, then the intercept.</summary>
    public double[] Solve(CancellationToken cancellation)
    {
        double gap = 1.5, infeasible = 1;
        for (int step = 0; step < MostSteps && (gap > Gap || infeasible > Gap); step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var mu = new Vector<double>(Centring * gap / 2);
            BuildSystem(mu);
            SolveByCholesky();
            double length = FindChanges(mu);
            VectorMath.AddScaled<double>(theta, length, move);
            gap = Advance(length);
            infeasible *= 1 - length;
        }

        return theta;
    }

    [MethodImpl(Hot)]
    private static void AddTile(Vector<double>* left, Vector<double>* right, nint length, double* sums, nint stride)
    {
        Vector<double> s00 = default, s01 = default, s02 = default;
        Vector<double> s10 = default, s11 = default, s12 = default;
        Vector<double> s20 = default, s21 = default, s22 = default;
        for (var end = left + length; left < end; left++, right++)
        {
            Vector<double> first = right[0], second = right[length], third = right[2 * length];
            var own = left[0];
            s00 = Vector.MultiplyAddEstimate(own, first, s00);
            s01 = Vector.MultiplyAddEstimate(own, second, s01);
            s02 = Vector.MultiplyAddEstimate(own, third, s02);
            own = left[length];
            s10 = Vector.MultiplyAddEstimate(own, first, s10);
            s11 = Vector.MultiplyAddEstimate(own, second, s11);
            s12 = Vector.MultiplyAddEstimate(own, third, s12);
            own = left[2 * length];
            s20 = Vector.MultiplyAddEstimate(own, first, s20);
            s21 = Vector.MultiplyAddEstimate(own, second, s21);
            s22 = Vector.MultiplyAddEstimate(own, third, s22);
        }

        AddSums(sums, s00, s01, s02);
        AddSums(sums + stride, s10, s11, s12);
        AddSums(sums + 2 * stride, s20, s21, s22);
    }

    [MethodImpl(Inline)]
    private static void AddSums(double* sums, Vector<double> first, Vector<double> second, Vector<double> third)
    {
        sums[0] += Vector.Sum(first);
        sums[1] += Vector.Sum(second);
        sums[2] += Vector.Sum(third);
    }

    /// <summary>Each lane's row·factors.</summary>
    [MethodImpl(Inline)]
    private static Vector<double> Products(Vector<double>* features, nint length, double[] factors)
    {
        Vector<double> sum = default;
        foreach (double factor in factors)
        {
            sum = Vector.MultiplyAddEstimate(*features, new(factor), sum);
            features += length;
        }

        return sum;
    }

    [MethodImpl(Inline)]
    private int LengthOf(int block) => Math.Min(Block, state.Length - block * Block);

    /// <summary>The lower triangle of the system, and its right side in <see cref="move"/>.</summary>
    [MethodImpl(Hot)]
    private void BuildSystem(Vector<double> mu)
    {
        Array.Clear(system);
        move[size - 1] = 0;
        for (int at = 0; at < size - 1; at++)
        {
            system[at * paddedSize + at] = 1;
            move[at] = -theta[at];
        }

        var one = Vector<double>.One;
        var weights = stackalloc Vector<double>[Block];
        var pulls = stackalloc Vector<double>[Block];
        for (int block = 0; block < blocks.Length; block++)
        {
            fixed (Vector<double>* features = blocks[block], scaled = weighted)
            fixed (double* sums = system)
            {
                nint length = LengthOf(block);
                for (nint at = 0; at < length; at++)
                {
                    ref var rows = ref state[block * Block + at];
                    Vector<double> perAlpha = one / rows.Alpha, perRest = one / (one - rows.Alpha);
                    rows.Weight = one / (rows.Hinge * perRest + rows.Surplus * perAlpha);
                    rows.Target = one - Products(features + at, length, theta) - mu * perRest + mu * perAlpha;
                    weights[at] = rows.Counts * rows.Weight;
                    pulls[at] = rows.Counts * (rows.Alpha + rows.Weight * rows.Target);
                }

                for (int feature = 0; feature < size; feature++)
                {
                    Vector<double> pull = default;
                    for (nint at = 0, place = feature * length; at < length; at++, place++)
                    {
                        scaled[place] = features[place] * weights[at];
                        pull += features[place] * pulls[at];
                    }

                    move[feature] += Vector.Sum(pull);
                }

                for (nint line = 0; line < size; line += Tile)
                {
                    for (nint column = 0; column <= line; column += Tile)
                    {
                        AddTile(scaled + line * length, features + column * length, length, sums + line * paddedSize + column, paddedSize);
                    }
                }
            }
        }
    }

    /// <summary>Near the optimum the system is nearly singular, so a lost pivot freezes its unknown, where MathNet would throw.</summary>
    [MethodImpl(Hot)]
    private void SolveByCholesky()
    {
        for (int line = 0; line < size; line++)
        {
            var lower = system.AsSpan(line * paddedSize, line + 1);
            for (int at = 0; at < line; at++)
            {
                lower[at] = (lower[at] - VectorMath.Dot(lower[..at], system.AsSpan(at * paddedSize, at))) / system[at * paddedSize + at];
            }

            double pivot = lower[line] - VectorMath.Dot(lower[..line], lower[..line]);
            lower[line] = pivot > 1e-15 * lower[line] ? Math.Sqrt(pivot) : 1e100;
            move[line] = (move[line] - VectorMath.Dot(lower[..line], move)) / lower[line];
        }

        for (int line = size - 1; line >= 0; line--)
        {
            move[line] /= system[line * paddedSize + line];
            VectorMath.AddScaled<double>(move.AsSpan(0, line), -move[line], system.AsSpan(line * paddedSize, line));
        }
    }

    /// <summary>Returns the length of step, at most 1, that keeps all that must be positive so.</summary>
    [MethodImpl(Hot)]
    private double FindChanges(Vector<double> mu)
    {
        var one = Vector<double>.One;
        var steepest = new Vector<double>(ShareToBound);
        for (int block = 0; block < blocks.Length; block++)
        {
            fixed (Vector<double>* features = blocks[block])
            {
                for (nint at = 0, length = LengthOf(block); at < length; at++)
                {
                    ref var rows = ref state[block * Block + at];
                    Vector<double> perAlpha = one / rows.Alpha, perRest = one / (one - rows.Alpha);
                    var rise = rows.Weight * (rows.Target - Products(features + at, length, move));
                    rows.AlphaChange = rise;
                    rows.HingeChange = (mu + rows.Hinge * rise) * perRest - rows.Hinge;
                    rows.SurplusChange = (mu - rows.Surplus * rise) * perAlpha - rows.Surplus;
                    var ofAlpha = Vector.MaxNative(-rise * perAlpha, rise * perRest);
                    var ofSlacks = Vector.MaxNative(-rows.HingeChange / rows.Hinge, -rows.SurplusChange / rows.Surplus);
                    steepest = Vector.MaxNative(Vector.MaxNative(ofAlpha, ofSlacks), steepest);
                }
            }
        }

        double fall = ShareToBound;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            fall = Math.Max(fall, steepest[lane]);
        }

        return ShareToBound / fall;
    }

    /// <summary>Returns the gap that is left.</summary>
    [MethodImpl(Hot)]
    private double Advance(double length)
    {
        Vector<double> gaps = default;
        foreach (ref var rows in state.AsSpan())
        {
            rows.Alpha += length * rows.AlphaChange;
            rows.Hinge += length * rows.HingeChange;
            rows.Surplus += length * rows.SurplusChange;
            gaps += rows.Counts * (rows.Alpha * rows.Surplus + (Vector<double>.One - rows.Alpha) * rows.Hinge);
        }

        return Vector.Sum(gaps) / count;
    }

    /// <summary>A register of rows. A spare lane counts 0, and the others 1.</summary>
    private struct Lanes
    {
        public Vector<double> Counts;
        public Vector<double> Alpha, Hinge, Surplus;
        public Vector<double> Weight, Target;
        public Vector<double> AlphaChange, HingeChange, SurplusChange;
    }
}
