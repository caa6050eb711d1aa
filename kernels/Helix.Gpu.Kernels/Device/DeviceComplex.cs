using Helix.Gpu.Kernels.Numerics;
using ILGPU;

namespace Helix.Gpu.Kernels.Device;

/// <summary>
/// Complex arithmetic that ILGPU compiles alike for every back end: no library maths, no unsigned conversions.
/// Members that make a value are called on default(T), because ILGPU has no static interface members.
/// </summary>
internal interface IDeviceComplex<T>
    where T : unmanaged, IDeviceComplex<T>
{
    /// <summary>The 22-bit integers that hold one part of a phasor: 1 in single precision, 2 in double.</summary>
    int Limbs { get; }

    T Plus(T other);

    T Minus(T other);

    T Times(T other);

    /// <summary>z·Re(other)</summary>
    T TimesRe(T other);

    /// <summary>z·Im(other)</summary>
    T TimesIm(T other);

    T TimesI();

    /// <summary>i·conj(z). A DFT between two swaps is the DFT of the opposite sign.</summary>
    T Swapped();

    /// <summary>exp(2πi·turns/2⁶⁴)</summary>
    T OfTurns(long turns);

    /// <summary>A phasor in fixed point: part 0 is real and 1 imaginary; 2 and 3 are their second limbs.</summary>
    int Limb(int part);

    /// <summary>The value of one slot of <see cref="ExactSums"/>.</summary>
    T OfSums(ArrayView<int> sums, int slot);
}

/// <summary>Single precision. Nothing in it touches float64, which many GPUs lack.</summary>
internal readonly struct DeviceSingle(float re, float im) : IDeviceComplex<DeviceSingle>
{
    private const float One = 1 << ExactSums.LimbBits;

    public readonly float Re = re;
    public readonly float Im = im;

    public int Limbs => 1;

    public DeviceSingle Plus(DeviceSingle other) => new(Re + other.Re, Im + other.Im);

    public DeviceSingle Minus(DeviceSingle other) => new(Re - other.Re, Im - other.Im);

    public DeviceSingle Times(DeviceSingle other) => new(Re * other.Re - Im * other.Im, Re * other.Im + Im * other.Re);

    public DeviceSingle TimesRe(DeviceSingle other) => new(Re * other.Re, Im * other.Re);

    public DeviceSingle TimesIm(DeviceSingle other) => new(Re * other.Im, Im * other.Im);

    public DeviceSingle TimesI() => new(-Im, Re);

    public DeviceSingle Swapped() => new(Im, Re);

    public DeviceSingle OfTurns(long turns)
    {
        int phase = (int)(turns >> 32);
        float x = (phase << 1) * (1f / (1L << 31)), square = x * x, sign = ((phase ^ (phase << 1)) >> 31) | 1;
        float sineTail = (QuarterTurn.Sine9 * square + QuarterTurn.Sine7) * square + QuarterTurn.Sine5;
        float sine = (sineTail * square + QuarterTurn.Sine3) * square + QuarterTurn.Sine1;
        float cosineTail = (QuarterTurn.Cosine8 * square + QuarterTurn.Cosine6) * square + QuarterTurn.Cosine4;
        float cosine = (cosineTail * square + QuarterTurn.Cosine2) * square + 1f;
        return new(cosine * sign, sine * x * sign);
    }

    public int Limb(int part)
    {
        float value = part == 0 ? Re : Im;
        return (int)(value * One + (value < 0f ? -0.5f : 0.5f));
    }

    public DeviceSingle OfSums(ArrayView<int> sums, int slot) => new(Total(sums, 4 * slot), Total(sums, 4 * slot + 2));

    private static float Total(ArrayView<int> sums, int at) => (sums[at] + sums[at + 1] * (float)(1L << 32)) * (1f / One);
}

/// <summary>Double precision.</summary>
internal readonly struct DeviceDouble(double re, double im) : IDeviceComplex<DeviceDouble>
{
    private const double One = 1L << (2 * ExactSums.LimbBits);

    public readonly double Re = re;
    public readonly double Im = im;

    public int Limbs => 2;

    public DeviceDouble Plus(DeviceDouble other) => new(Re + other.Re, Im + other.Im);

    public DeviceDouble Minus(DeviceDouble other) => new(Re - other.Re, Im - other.Im);

    public DeviceDouble Times(DeviceDouble other) => new(Re * other.Re - Im * other.Im, Re * other.Im + Im * other.Re);

    public DeviceDouble TimesRe(DeviceDouble other) => new(Re * other.Re, Im * other.Re);

    public DeviceDouble TimesIm(DeviceDouble other) => new(Re * other.Im, Im * other.Im);

    public DeviceDouble TimesI() => new(-Im, Re);

    public DeviceDouble Swapped() => new(Im, Re);

    public DeviceDouble OfTurns(long turns)
    {
        // Taylor's series on ±π/2. The device's own double sine is a slow CORDIC.
        double x = (turns << 1) * (Math.PI / 4 / (1L << 62)), s = x * x, sign = (int)((turns ^ (turns << 1)) >> 63) | 1;
        double sine = 1 - s * (1d / 272) * (1 - s * (1d / 342) * (1 - s * (1d / 420)));
        sine = 1 - s * (1d / 72) * (1 - s * (1d / 110) * (1 - s * (1d / 156) * (1 - s * (1d / 210) * sine)));
        sine = 1 - s * (1d / 6) * (1 - s * (1d / 20) * (1 - s * (1d / 42) * sine));
        double cosine = 1 - s * (1d / 240) * (1 - s * (1d / 306) * (1 - s * (1d / 380)));
        cosine = 1 - s * (1d / 56) * (1 - s * (1d / 90) * (1 - s * (1d / 132) * (1 - s * (1d / 182) * cosine)));
        cosine = 1 - s * (1d / 2) * (1 - s * (1d / 12) * (1 - s * (1d / 30) * cosine));
        return new(cosine * sign, sine * x * sign);
    }

    public int Limb(int part)
    {
        double value = (part & 1) == 0 ? Re : Im;
        long whole = (long)(value * One + (value < 0 ? -0.5 : 0.5));

        // Masked before it is narrowed: ILGPU would fold (int)(long)value into (int)value, which overflows.
        return (int)(part < 2 ? whole >> ExactSums.LimbBits : whole & ((1L << ExactSums.LimbBits) - 1));
    }

    public DeviceDouble OfSums(ArrayView<int> sums, int slot) => new(Total(sums, 8 * slot), Total(sums, 8 * slot + 2));

    private static double Total(ArrayView<int> sums, int at) =>
        (Wide(sums, at) * (1 << ExactSums.LimbBits) + Wide(sums, at + 4)) * (1 / One);

    private static double Wide(ArrayView<int> sums, int at) => sums[at] + sums[at + 1] * (double)(1L << 32);
}
