namespace Helix.Gpu.Kernels.Numerics;

/// <summary>Minimax polynomials for sin and cos of x·π/2 on ±1: within 4e-9 and 6e-8. The cosine is exactly 1 at 0.</summary>
internal static class QuarterTurn
{
    public const float Sine1 = 1.57079629f, Sine3 = -0.64596336f, Sine5 = 0.0796884805f, Sine7 = -0.00467222792f, Sine9 = 0.000150820564f;
    public const float Cosine2 = -1.23369888f, Cosine4 = 0.253653209f, Cosine6 = -0.0208139666f, Cosine8 = 0.000859690052f;
}
