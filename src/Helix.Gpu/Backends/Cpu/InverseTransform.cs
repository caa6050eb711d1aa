using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Kernels.Simd.Fft;
using Helix.Gpu.Threading;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>s_y = Σ_k μ_k·exp(−2πi·k·y/N): the forward FFT between two conjugations.</summary>
internal static class InverseTransform
{
    public static unsafe Complex[] Of(Complex[] fingerprint)
    {
        var design = FftDesign.For(fingerprint.Length);
        using var plan = SimdKernels<double>.Of(null).Fft(design);
        using var team = new ThreadTeam(1);
        using var runner = new RowRunner<double>(plan, design.Footprint(sizeof(Complex)), fingerprint.Length, team);
        var sums = Array.ConvertAll(fingerprint, Complex.Conjugate);
        sums.CopyTo(new Span<Complex>(runner.Sums(0), sums.Length));
        fixed (Complex* results = sums)
        {
            runner.Run(1, (ComplexValue<double>*)results);
        }

        return Array.ConvertAll(sums, Complex.Conjugate);
    }
}
