using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Fft;

/// <summary>One in-place FFT pass: short DFTs with exp(+2πi/radix), on every lane at once.</summary>
internal static unsafe class Butterflies<TC, T, TMode>
    where TC : unmanaged, IComplexLanes<TC, T>
    where T : unmanaged
    where TMode : struct, ITwiddling
{
    private const double HalfRootThree = 0.8660254037844386;

    private interface IButterfly
    {
        static abstract int Radix { get; }

        static abstract void Apply(Legs<TC, T, TMode> x);
    }

    private static bool IsTwiddled => typeof(TMode) == typeof(TwiddleAfter) || typeof(TMode) == typeof(TwiddleBefore);

    private static int FilterWidth => typeof(TMode) == typeof(LaneFilter) ? TC.Count : 1;

    /// <summary>Runs the pass on <paramref name="length"/> values, which are whole blocks of radix × stride.</summary>
    [MethodImpl(Hot)]
    public static void Run(in FftPass<T> pass, TC* data, nint length, ComplexValue<T>* factors)
    {
        switch (pass.Radix)
        {
            case 2: Run<Radix2>(data, data + length, pass.Stride, factors); break;
            case 3: Run<Radix3>(data, data + length, pass.Stride, factors); break;
            case 4: Run<Radix4>(data, data + length, pass.Stride, factors); break;
            case 5: Run<Radix5>(data, data + length, pass.Stride, factors); break;
            case 6: Run<Radix6>(data, data + length, pass.Stride, factors); break;
            case 7: Run<Radix7>(data, data + length, pass.Stride, factors); break;
            case 8: Run<Radix8>(data, data + length, pass.Stride, factors); break;
            default: RunOddRadix(pass, data, data + length, factors); break;
        }
    }

    [MethodImpl(Hot)]
    private static void Run<TButterfly>(TC* data, TC* end, nint stride, ComplexValue<T>* factors)
        where TButterfly : struct, IButterfly
    {
        if (!IsTwiddled)
        {
            for (nint radix = TButterfly.Radix, step = radix * FilterWidth; data < end; data += radix, factors += step)
            {
                TButterfly.Apply(new(data, sizeof(TC), factors));
            }

            return;
        }

        nint strideBytes = stride * sizeof(TC);
        for (; data < end; data += (TButterfly.Radix - 1) * stride)
        {
            var twiddles = factors;
            for (var last = data + stride; data < last; data++, twiddles += TButterfly.Radix - 1)
            {
                TButterfly.Apply(new(data, strideBytes, twiddles));
            }
        }
    }

    /// <summary>Any odd radix, in O(radix²): legs j and radix − j share their cosine and sine.</summary>
    [MethodImpl(Hot)]
    private static void RunOddRadix(in FftPass<T> pass, TC* data, TC* end, ComplexValue<T>* factors)
    {
        int radix = pass.Radix, half = radix / 2;
        var pairs = stackalloc TC[FftCosts.LargestRadix];
        for (; data < end; data += radix * pass.Stride, factors += IsTwiddled ? 0 : radix * FilterWidth)
        {
            for (int column = 0; column < pass.Stride; column++)
            {
                var x = new Legs<TC, T, TMode>(data + column, pass.Stride * (nint)sizeof(TC), factors + column * (radix - 1));
                TC first = x[0], total = first;
                for (int j = 1; j <= half; j++)
                {
                    TC a = x[j], b = x[radix - j];
                    total += pairs[j] = a + b;
                    pairs[half + j] = a - b;
                }

                x[0] = total;
                for (int k = 1; k <= half; k++)
                {
                    TC even = first, odd = default;
                    for (int j = 1, power = k; j <= half; j++)
                    {
                        even = even.Plus(pass.Roots[power].Re, pairs[j]);
                        odd = odd.Plus(pass.Roots[power].Im, pairs[half + j]);
                        power += k - radix;
                        power += radix & (power >> 31);
                    }

                    x[k] = even.PlusI(odd);
                    x[radix - k] = even.MinusI(odd);
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private static T Constant(double value) => sizeof(T) == 4 ? Unsafe.BitCast<float, T>((float)value) : Unsafe.BitCast<double, T>(value);

    private readonly struct Radix2 : IButterfly
    {
        public static int Radix => 2;

        [MethodImpl(Inline)]
        public static void Apply(Legs<TC, T, TMode> x)
        {
            TC a = x[0], b = x[1];
            x[0] = a + b;
            x[1] = a - b;
        }
    }

    private readonly struct Radix3 : IButterfly
    {
        public static int Radix => 3;

        [MethodImpl(Inline)]
        public static void Apply(Legs<TC, T, TMode> x)
        {
            TC a = x[0], b = x[1], c = x[2], sum = b + c;
            TC even = a.Plus(Constant(-0.5), sum), odd = b - c;
            x[0] = a + sum;
            x[1] = even.PlusI(Constant(HalfRootThree), odd);
            x[2] = even.PlusI(Constant(-HalfRootThree), odd);
        }
    }

    private readonly struct Radix4 : IButterfly
    {
        public static int Radix => 4;

        [MethodImpl(Inline)]
        public static void Apply(Legs<TC, T, TMode> x)
        {
            TC a = x[0], c = x[2], sum02 = a + c, difference02 = a - c;
            TC b = x[1], d = x[3], sum13 = b + d, difference13 = b - d;
            x[0] = sum02 + sum13;
            x[2] = sum02 - sum13;
            x[1] = difference02.PlusI(difference13);
            x[3] = difference02.MinusI(difference13);
        }
    }

    private readonly struct Radix5 : IButterfly
    {
        private const double Cos1 = 0.30901699437494745, Cos2 = -0.8090169943749475, Sin1 = 0.9510565162951535, Sin2 = 0.5877852522924731;

        public static int Radix => 5;

        [MethodImpl(Inline)]
        public static void Apply(Legs<TC, T, TMode> x)
        {
            TC b = x[1], e = x[4], sum1 = b + e, difference1 = b - e;
            TC c = x[2], d = x[3], sum2 = c + d, difference2 = c - d, a = x[0];
            x[0] = a + sum1 + sum2;
            var even1 = a.Plus(Constant(Cos1), sum1).Plus(Constant(Cos2), sum2);
            var even2 = a.Plus(Constant(Cos2), sum1).Plus(Constant(Cos1), sum2);
            var odd1 = (difference1 * Constant(Sin1)).Plus(Constant(Sin2), difference2);
            var odd2 = (difference1 * Constant(Sin2)).Plus(Constant(-Sin1), difference2);
            x[1] = even1.PlusI(odd1);
            x[4] = even1.MinusI(odd1);
            x[2] = even2.PlusI(odd2);
            x[3] = even2.MinusI(odd2);
        }
    }

    /// <summary>Two DFTs of 3 and three of 2. Those are coprime, so no twiddle lies between them.</summary>
    private readonly struct Radix6 : IButterfly
    {
        public static int Radix => 6;

        [MethodImpl(Inline)]
        public static void Apply(Legs<TC, T, TMode> x)
        {
            TC c = x[2], f = x[5], sum2 = c + f, difference2 = c - f;
            TC e = x[4], b = x[1], sum4 = e + b, difference4 = e - b;
            TC a = x[0], d = x[3], sum0 = a + d, difference0 = a - d;

            TC outer = sum2 + sum4, odd = sum2 - sum4, even = sum0.Plus(Constant(-0.5), outer);
            x[0] = sum0 + outer;
            x[4] = even.PlusI(Constant(HalfRootThree), odd);
            x[2] = even.PlusI(Constant(-HalfRootThree), odd);

            outer = difference2 + difference4;
            odd = difference2 - difference4;
            even = difference0.Plus(Constant(-0.5), outer);
            x[3] = difference0 + outer;
            x[1] = even.PlusI(Constant(HalfRootThree), odd);
            x[5] = even.PlusI(Constant(-HalfRootThree), odd);
        }
    }

    private readonly struct Radix7 : IButterfly
    {
        private const double Cos1 = 0.6234898018587335, Cos2 = -0.2225209339563144, Cos3 = -0.9009688679024191;
        private const double Sin1 = 0.7818314824680298, Sin2 = 0.9749279121818236, Sin3 = 0.4338837391175581;

        public static int Radix => 7;

        [MethodImpl(Inline)]
        public static void Apply(Legs<TC, T, TMode> x)
        {
            TC b = x[1], g = x[6], sum1 = b + g, difference1 = b - g;
            x.Park(6, difference1);
            TC c = x[2], f = x[5], sum2 = c + f, difference2 = c - f;
            x.Park(5, difference2);
            TC d = x[3], e = x[4], sum3 = d + e, difference3 = d - e, a = x[0];
            x[0] = a + sum1 + (sum2 + sum3);
            var even3 = a.Plus(Constant(Cos3), sum1).Plus(Constant(Cos1), sum2).Plus(Constant(Cos2), sum3);
            x.Park(3, even3);
            var even2 = a.Plus(Constant(Cos2), sum1).Plus(Constant(Cos3), sum2).Plus(Constant(Cos1), sum3);
            x.Park(2, even2);
            var even1 = a.Plus(Constant(Cos1), sum1).Plus(Constant(Cos2), sum2).Plus(Constant(Cos3), sum3);

            difference1 = x.Parked(6, difference1);
            difference2 = x.Parked(5, difference2);
            var odd = (difference1 * Constant(Sin1)).Plus(Constant(Sin2), difference2).Plus(Constant(Sin3), difference3);
            x[1] = even1.PlusI(odd);
            x[6] = even1.MinusI(odd);
            odd = (difference1 * Constant(Sin2)).Plus(Constant(-Sin3), difference2).Plus(Constant(-Sin1), difference3);
            even2 = x.Parked(2, even2);
            x[2] = even2.PlusI(odd);
            x[5] = even2.MinusI(odd);
            odd = (difference1 * Constant(Sin3)).Plus(Constant(-Sin1), difference2).Plus(Constant(Sin2), difference3);
            even3 = x.Parked(3, even3);
            x[3] = even3.PlusI(odd);
            x[4] = even3.MinusI(odd);
        }
    }

    private readonly struct Radix8 : IButterfly
    {
        private const double RootHalf = 0.7071067811865476;

        public static int Radix => 8;

        [MethodImpl(Inline)]
        public static void Apply(Legs<TC, T, TMode> x)
        {
            TC b = x[1], f = x[5], sum1 = b + f, difference1 = b - f;
            TC d = x[3], h = x[7], sum3 = d + h, difference3 = d - h;
            TC odd1 = difference1.PlusI(difference3), odd3 = difference1.MinusI(difference3);
            x.Park(1, odd1);
            x.Park(3, odd3);
            TC odd0 = sum1 + sum3, odd2 = sum1 - sum3;

            TC a = x[0], e = x[4], sum0 = a + e, difference0 = a - e;
            TC c = x[2], g = x[6], sum2 = c + g, difference2 = c - g;
            TC even0 = sum0 + sum2, even2 = sum0 - sum2;
            x[0] = even0 + odd0;
            x[4] = even0 - odd0;
            x[2] = even2.PlusI(odd2);
            x[6] = even2.MinusI(odd2);

            TC even1 = difference0.PlusI(difference2), even3 = difference0.MinusI(difference2);
            odd1 = x.Parked(1, odd1);
            odd1 = odd1.PlusI(odd1);
            x[1] = even1.Plus(Constant(RootHalf), odd1);
            x[5] = even1.Plus(Constant(-RootHalf), odd1);
            odd3 = x.Parked(3, odd3);
            odd3 = odd3.MinusI(odd3);
            x[3] = even3.Plus(Constant(-RootHalf), odd3);
            x[7] = even3.Plus(Constant(RootHalf), odd3);
        }
    }
}
