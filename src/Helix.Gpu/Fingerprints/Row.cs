using Helix.Gpu.Kernels.Numerics;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Fingerprints;

/// <summary>A fingerprint in memory, read and written in double precision whichever it is stored in.</summary>
internal readonly unsafe struct Row(byte* first, Precision precision)
{
    public Complex this[int column]
    {
        [MethodImpl(Inline)]
        get => precision == Precision.Single ? ((ComplexValue<float>*)first)[column].ToComplex() : ((Complex*)first)[column];

        [MethodImpl(Inline)]
        set
        {
            if (precision == Precision.Single)
            {
                ((ComplexValue<float>*)first)[column] = ComplexValue<float>.From(value);
            }
            else
            {
                ((Complex*)first)[column] = value;
            }
        }
    }

    /// <summary>Copies the first values, in single precision.</summary>
    public void CopyTo(Span<ComplexSingle> target)
    {
        if (precision == Precision.Single)
        {
            new Span<ComplexSingle>(first, target.Length).CopyTo(target);
            return;
        }

        for (int column = 0; column < target.Length; column++)
        {
            target[column] = ComplexSingle.From(this[column]);
        }
    }

    public Complex[] ToArray(int columns)
    {
        var values = new Complex[columns];
        for (int column = 0; column < columns; column++)
        {
            values[column] = this[column];
        }

        return values;
    }
}
