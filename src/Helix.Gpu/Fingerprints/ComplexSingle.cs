namespace Helix.Gpu;

/// <summary>A single-precision complex number, laid out as NumPy's complex64.</summary>
/// <param name="Real">The real part.</param>
/// <param name="Imaginary">The imaginary part.</param>
public readonly record struct ComplexSingle(float Real, float Imaginary)
{
    /// <summary>The same number in double precision.</summary>
    public Complex ToComplex() => new(Real, Imaginary);

    internal static ComplexSingle From(Complex value) => new((float)value.Real, (float)value.Imaginary);
}
