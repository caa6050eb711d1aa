using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>Shuffling neurons between trials, and counting the outcome, in single precision. Every width gives the same bits.</summary>
internal abstract unsafe class CoordinationKernels
{
    /// <summary>The most rows that <see cref="Shuffle"/> takes.</summary>
    public const int MostRows = 5;

    /// <summary>
    /// Permutes each neuron's values among some rows, and writes all rows but the last. Rows have room for whole registers.
    /// </summary>
    public abstract void Shuffle(long key, int neurons, int rows, ComplexValue<float>** sources, ComplexValue<float>** targets);

    /// <summary>Adds to the power each row's |value|², and that of one more row, which makes them sum to zero.</summary>
    public abstract void AddPower(int columns, int rows, ComplexValue<float>** values, float* power);

    /// <summary>Stores each |value|², and returns the largest.</summary>
    public abstract float Square(ComplexValue<float>* values, int columns, float* squares);

    /// <summary>Adds to each count the rows of squares, a stride apart, that reach its threshold.</summary>
    public abstract void Count(float* squares, nint stride, int rows, int columns, float* thresholds, int* counts);
}

internal sealed unsafe class CoordinationKernels<TW> : CoordinationKernels
    where TW : unmanaged, IWidth<TW>
{
    // A permutation is read from the digits of a fraction of this. Five times it is still exact in a float.
    private const int Whole = 1 << 21;

    private static int Lanes => sizeof(TW) / sizeof(float);

    [MethodImpl(Hot)]
    public override void Shuffle(long key, int neurons, int rows, ComplexValue<float>** sources, ComplexValue<float>** targets)
    {
        var values = stackalloc TW[MostRows];
        for (int lane = 0; lane < Lanes; lane++)
        {
            ((int*)values)[lane] = lane + (int)key;
        }

        TW index = values[0], high = TW.Broadcast((int)(key >> 32));
        for (nint at = 0; at < neurons; at += Lanes, index = TW.Add<int>(index, TW.Broadcast(Lanes)))
        {
            // A neuron's real and imaginary parts lie side by side, and move together.
            var fractions = TW.FromIntegers(TW.And(SurrogateKernels<TW>.Hash(index, high), TW.Broadcast(Whole - 1)));
            TW.Zip<float>(fractions, fractions, out var lower, out var upper);
            if (rows == 3)
            {
                ShuffleThree(lower, at, sources, targets);
                ShuffleThree(upper, at + Lanes / 2, sources, targets);
            }
            else
            {
                ShuffleAny(lower, at, rows, sources, targets, values);
                ShuffleAny(upper, at + Lanes / 2, rows, sources, targets, values);
            }
        }
    }

    [MethodImpl(Hot)]
    public override void AddPower(int columns, int rows, ComplexValue<float>** values, float* power)
    {
        nint at = 0;
        for (; at + Lanes <= columns; at += Lanes)
        {
            TW lowSum = default, highSum = default, lowSquares = default, highSquares = default;
            for (nint row = 0; row < rows; row++)
            {
                TW low = ((TW*)(values[row] + at))[0], high = ((TW*)(values[row] + at))[1];
                lowSum += low;
                highSum += high;
                lowSquares += low * low;
                highSquares += high * high;
            }

            TW.Unzip<float>(lowSquares + lowSum * lowSum, highSquares + highSum * highSum, out var re, out var im);
            *(TW*)(power + at) += re + im;
        }

        for (; at < columns; at++)
        {
            float reSum = 0, imSum = 0, reSquares = 0, imSquares = 0;
            for (nint row = 0; row < rows; row++)
            {
                var value = values[row][at];
                reSum += value.Re;
                imSum += value.Im;
                reSquares += value.Re * value.Re;
                imSquares += value.Im * value.Im;
            }

            power[at] += reSquares + reSum * reSum + (imSquares + imSum * imSum);
        }
    }

    [MethodImpl(Hot)]
    public override float Square(ComplexValue<float>* values, int columns, float* squares)
    {
        float largest = 0;
        for (nint at = 0; at < columns; at++)
        {
            float square = squares[at] = values[at].Re * values[at].Re + values[at].Im * values[at].Im;
            largest = square > largest ? square : largest;
        }

        return largest;
    }

    [MethodImpl(Hot)]
    public override void Count(float* squares, nint stride, int rows, int columns, float* thresholds, int* counts)
    {
        nint at = 0;
        for (; at + Lanes <= columns; at += Lanes)
        {
            TW threshold = *(TW*)(thresholds + at), count = *(TW*)(counts + at);
            for (nint row = 0; row < rows; row++)
            {
                count = TW.Subtract<int>(count, TW.AtLeast(*(TW*)(squares + row * stride + at), threshold));
            }

            *(TW*)(counts + at) = count;
        }

        for (; at < columns; at++)
        {
            int count = 0;
            for (nint row = 0; row < rows; row++)
            {
                count += squares[row * stride + at] >= thresholds[at] ? 1 : 0;
            }

            counts[at] += count;
        }
    }

    /// <summary><see cref="ShuffleAny"/> for the usual number of rows, in registers.</summary>
    [MethodImpl(Inline)]
    private static void ShuffleThree(TW fraction, nint at, ComplexValue<float>** sources, ComplexValue<float>** targets)
    {
        TW first = *(TW*)(sources[0] + at), second = *(TW*)(sources[1] + at), third = *(TW*)(sources[2] + at);
        fraction += fraction;
        SwapWhereWhole(ref fraction, ref first, ref second);
        fraction *= TW.Broadcast(3f);
        SwapWhereWhole(ref fraction, ref second, ref third);
        SwapWhereWhole(ref fraction, ref first, ref second);
        *(TW*)(targets[0] + at) = first;
        *(TW*)(targets[1] + at) = second;
    }

    /// <summary>Each row in turn moves up past as many others as the fraction's next digit says.</summary>
    [MethodImpl(Hot)]
    private static void ShuffleAny(TW fraction, nint at, int rows, ComplexValue<float>** sources, ComplexValue<float>** targets, TW* values)
    {
        for (int row = 0; row < rows; row++)
        {
            values[row] = *(TW*)(sources[row] + at);
            fraction *= TW.Broadcast(row + 1f);
            for (int place = row; place > 0; place--)
            {
                SwapWhereWhole(ref fraction, ref values[place - 1], ref values[place]);
            }
        }

        for (int row = 0; row < rows - 1; row++)
        {
            *(TW*)(targets[row] + at) = values[row];
        }
    }

    /// <summary>In the lanes where the fraction holds a whole, takes that off and swaps the values.</summary>
    [MethodImpl(Inline)]
    private static void SwapWhereWhole(ref TW fraction, ref TW a, ref TW b)
    {
        var whole = TW.Broadcast((float)Whole);
        var swaps = TW.AtLeast(fraction, whole);
        var difference = TW.And(TW.Xor(a, b), swaps);
        fraction -= TW.And(whole, swaps);
        a = TW.Xor(a, difference);
        b = TW.Xor(b, difference);
    }
}
