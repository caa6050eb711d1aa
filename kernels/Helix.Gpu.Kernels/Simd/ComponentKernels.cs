using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>
/// Products of spike trains and of tall complex matrices, in single precision. A row holds its real parts, then its imaginary ones.
/// Lanes never mix, so every width gives the same bits.
/// </summary>
internal abstract unsafe class ComponentKernels
{
    /// <summary>A row's columns are a multiple of this.</summary>
    public const int Columns = 16;

    /// <summary>Bins of time that share a row of a table.</summary>
    public const int BinsPerStep = 12;

    /// <summary>Bins in one turn of the phasor.</summary>
    public const int Period = 48;

    /// <summary>row = Σ phasors[bin mod Period] · table[bin / BinsPerStep]</summary>
    public abstract void Gather(ReadOnlySpan<int> bins, ComplexValue<float>* phasors, float* table, int columns, float* row);

    /// <summary>table[bin / BinsPerStep] += conj(phasors[bin mod Period]) · row, for each bin.</summary>
    public abstract void Scatter(ReadOnlySpan<int> bins, ComplexValue<float>* phasors, float* row, int columns, float* table);

    /// <summary>target = Σ row[j] · matrix[j], over the first so many j. The target is not the row.</summary>
    public abstract void Multiply(float* row, int used, float* matrix, int columns, float* target);

    /// <summary>sums[j] += conj(left[j]) · right, for the first so many j.</summary>
    public abstract void AddOuter(float* left, int used, float* right, int columns, float* sums);

    /// <summary>Multiplies each value by its squared magnitude.</summary>
    public abstract void Cube(float* row, int columns);
}

internal sealed unsafe class ComponentKernels<TW> : ComponentKernels
    where TW : unmanaged, IWidth<TW>
{
    private static int Lanes => sizeof(TW) / sizeof(float);

    [MethodImpl(Hot)]
    public override void Gather(ReadOnlySpan<int> bins, ComplexValue<float>* phasors, float* table, int columns, float* row)
    {
        for (int at = 0; at < columns; at += Lanes)
        {
            TW realByReal = default, imaginaryByImaginary = default, realByImaginary = default, imaginaryByReal = default;
            foreach (int bin in bins)
            {
                float* source = table + (nint)((uint)bin / BinsPerStep) * 2 * columns + at;
                float* phasor = (float*)(phasors + (uint)bin % Period);
                TW cosine = TW.Broadcast(phasor[0]), sine = TW.Broadcast(phasor[1]);
                TW real = *(TW*)source, imaginary = *(TW*)(source + columns);
                realByReal = TW.MultiplyAdd(cosine, real, realByReal);
                imaginaryByImaginary = TW.MultiplyAdd(sine, imaginary, imaginaryByImaginary);
                realByImaginary = TW.MultiplyAdd(cosine, imaginary, realByImaginary);
                imaginaryByReal = TW.MultiplyAdd(sine, real, imaginaryByReal);
            }

            *(TW*)(row + at) = realByReal - imaginaryByImaginary;
            *(TW*)(row + columns + at) = realByImaginary + imaginaryByReal;
        }
    }

    [MethodImpl(Hot)]
    public override void Scatter(ReadOnlySpan<int> bins, ComplexValue<float>* phasors, float* row, int columns, float* table)
    {
        for (int at = 0; at < columns; at += Lanes)
        {
            TW real = *(TW*)(row + at), imaginary = *(TW*)(row + columns + at);
            foreach (int bin in bins)
            {
                float* target = table + (nint)((uint)bin / BinsPerStep) * 2 * columns + at;
                float* phasor = (float*)(phasors + (uint)bin % Period);
                AddConjugateTimes(phasor[0], phasor[1], real, imaginary, target, columns);
            }
        }
    }

    [MethodImpl(Hot)]
    public override void Multiply(float* row, int used, float* matrix, int columns, float* target)
    {
        for (int at = 0; at < columns; at += Lanes)
        {
            TW realSum = default, imaginarySum = default;
            for (int input = 0; input < used; input++)
            {
                float* source = matrix + (nint)input * 2 * columns + at;
                TW factorReal = TW.Broadcast(row[input]), factorImaginary = TW.Broadcast(row[columns + input]);
                TW real = *(TW*)source, imaginary = *(TW*)(source + columns);
                realSum += TW.MultiplySubtract(factorImaginary, imaginary, factorReal * real);
                imaginarySum += TW.MultiplyAdd(factorImaginary, real, factorReal * imaginary);
            }

            *(TW*)(target + at) = realSum;
            *(TW*)(target + columns + at) = imaginarySum;
        }
    }

    [MethodImpl(Hot)]
    public override void AddOuter(float* left, int used, float* right, int columns, float* sums)
    {
        for (int at = 0; at < columns; at += Lanes)
        {
            TW real = *(TW*)(right + at), imaginary = *(TW*)(right + columns + at);
            for (int input = 0; input < used; input++)
            {
                AddConjugateTimes(left[input], left[columns + input], real, imaginary, sums + (nint)input * 2 * columns + at, columns);
            }
        }
    }

    [MethodImpl(Hot)]
    public override void Cube(float* row, int columns)
    {
        for (int at = 0; at < columns; at += Lanes)
        {
            TW real = *(TW*)(row + at), imaginary = *(TW*)(row + columns + at);
            var power = TW.MultiplyAdd(real, real, imaginary * imaginary);
            *(TW*)(row + at) = real * power;
            *(TW*)(row + columns + at) = imaginary * power;
        }
    }

    [MethodImpl(Inline)]
    private static void AddConjugateTimes(float factorReal, float factorImaginary, TW real, TW imaginary, float* target, int columns)
    {
        TW cosine = TW.Broadcast(factorReal), sine = TW.Broadcast(factorImaginary);
        *(TW*)target = TW.MultiplyAdd(sine, imaginary, TW.MultiplyAdd(cosine, real, *(TW*)target));
        *(TW*)(target + columns) = TW.MultiplySubtract(sine, real, TW.MultiplyAdd(cosine, imaginary, *(TW*)(target + columns)));
    }
}
