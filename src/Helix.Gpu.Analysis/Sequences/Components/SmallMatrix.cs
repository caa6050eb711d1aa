using MathNet.Numerics.Providers.LinearAlgebra;

namespace Helix.Gpu.Analysis;

/// <summary>A square complex matrix with a row for each component, stored by column.</summary>
internal sealed class SmallMatrix(int size)
{
    // Directions with less than this share of the largest power hold only rounding errors.
    private const double LeastPower = 1e-10;

    private readonly Complex[] values = new Complex[size * size];

    public int Size => size;

    public ref Complex this[int row, int column] => ref values[column * size + row];

    public static SmallMatrix Diagonal(int size, double value)
    {
        var matrix = new SmallMatrix(size);
        for (int at = 0; at < size; at++)
        {
            matrix[at, at] = value;
        }

        return matrix;
    }

    /// <summary>Of a Gram matrix: its eigenvectors by falling power, and the same divided by the roots of their powers.</summary>
    public (SmallMatrix Axes, SmallMatrix Whitening) PrincipalAxes()
    {
        // MathNet turns this into the eigenvectors.
        var rising = Diagonal(size, 1);
        var powers = new Complex[size];
        ManagedLinearAlgebraProvider.Instance.EigenDecomp(true, size, Hermitian().values, rising.values, powers, new Complex[size * size]);
        SmallMatrix axes = new(size), whitening = new(size);
        for (int column = 0; column < size; column++)
        {
            double power = powers[size - 1 - column].Real;
            double scale = power > LeastPower * powers[^1].Real && power > 0 ? 1 / Math.Sqrt(power) : 0;
            for (int row = 0; row < size; row++)
            {
                axes[row, column] = rising[row, size - 1 - column];
                whitening[row, column] = axes[row, column] * scale;
            }
        }

        return (axes, whitening);
    }

    /// <summary>The nearest rotation: M·(MᴴM)^(−1/2).</summary>
    public SmallMatrix NearestRotation()
    {
        var (axes, whitening) = Adjoint().Times(this).PrincipalAxes();
        return Times(whitening).Times(axes.Adjoint());
    }

    public SmallMatrix Times(SmallMatrix other)
    {
        var product = new SmallMatrix(size);
        for (int column = 0; column < size; column++)
        {
            for (int inner = 0; inner < size; inner++)
            {
                var factor = other[inner, column];
                for (int row = 0; row < size; row++)
                {
                    product[row, column] += this[row, inner] * factor;
                }
            }
        }

        return product;
    }

    /// <summary>this += factor · other</summary>
    public void Add(SmallMatrix other, double factor)
    {
        for (int at = 0; at < values.Length; at++)
        {
            values[at] += factor * other.values[at];
        }
    }

    private SmallMatrix Adjoint()
    {
        var adjoint = new SmallMatrix(size);
        for (int column = 0; column < size; column++)
        {
            for (int row = 0; row < size; row++)
            {
                adjoint[column, row] = Complex.Conjugate(this[row, column]);
            }
        }

        return adjoint;
    }

    /// <summary>Rounding leaves a Gram matrix not quite Hermitian.</summary>
    private SmallMatrix Hermitian()
    {
        var mean = new SmallMatrix(size);
        mean.Add(this, 0.5);
        mean.Add(Adjoint(), 0.5);
        return mean;
    }
}
