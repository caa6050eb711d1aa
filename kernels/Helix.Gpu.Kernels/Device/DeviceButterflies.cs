using ILGPU;

namespace Helix.Gpu.Kernels.Device;

/// <summary>Leg k of a butterfly is at First + k·Gap in the tile, and its twiddle is root k·Power. Root is exp(2πi/radix).</summary>
internal readonly struct Legs(int first, int gap, int power, int root)
{
    public readonly int First = first;
    public readonly int Gap = gap;
    public readonly int Power = power;
    public readonly int Root = root;
}

/// <summary>DFTs of 2, 3, 4, 5 and 7 points, in place. The twiddles come first in an ascent, and last in a descent.</summary>
internal static class DeviceButterflies
{
    public static void Run<T>(ArrayView<T> tile, ArrayView<T> roots, Legs legs, int radix, bool ascends)
        where T : unmanaged, IDeviceComplex<T>
    {
        if (radix == 4)
        {
            Four(tile, roots, legs, ascends);
        }
        else if (radix == 2)
        {
            Two(tile, roots, legs, ascends);
        }
        else if (radix == 3)
        {
            Three(tile, roots, legs, ascends);
        }
        else if (radix == 5)
        {
            Five(tile, roots, legs, ascends);
        }
        else
        {
            Seven(tile, roots, legs, ascends);
        }
    }

    private static void Two<T>(ArrayView<T> tile, ArrayView<T> roots, Legs legs, bool ascends)
        where T : unmanaged, IDeviceComplex<T>
    {
        T a = tile[legs.First], b = Load(tile, roots, legs, ascends, 1);
        tile[legs.First] = a.Plus(b);
        Store(tile, roots, legs, ascends, 1, a.Minus(b));
    }

    private static void Three<T>(ArrayView<T> tile, ArrayView<T> roots, Legs legs, bool ascends)
        where T : unmanaged, IDeviceComplex<T>
    {
        T a = tile[legs.First], b = Load(tile, roots, legs, ascends, 1), c = Load(tile, roots, legs, ascends, 2);
        T root = roots[legs.Root], sum = b.Plus(c);
        tile[legs.First] = a.Plus(sum);
        StorePair(tile, roots, legs, ascends, 1, 2, a.Plus(sum.TimesRe(root)), b.Minus(c).TimesIm(root));
    }

    private static void Four<T>(ArrayView<T> tile, ArrayView<T> roots, Legs legs, bool ascends)
        where T : unmanaged, IDeviceComplex<T>
    {
        T a = tile[legs.First], b = Load(tile, roots, legs, ascends, 1);
        T c = Load(tile, roots, legs, ascends, 2), d = Load(tile, roots, legs, ascends, 3);
        T even = a.Plus(c), odd = b.Plus(d);
        tile[legs.First] = even.Plus(odd);
        Store(tile, roots, legs, ascends, 2, even.Minus(odd));
        StorePair(tile, roots, legs, ascends, 1, 3, a.Minus(c), b.Minus(d));
    }

    private static void Five<T>(ArrayView<T> tile, ArrayView<T> roots, Legs legs, bool ascends)
        where T : unmanaged, IDeviceComplex<T>
    {
        T a = tile[legs.First], b = Load(tile, roots, legs, ascends, 1), c = Load(tile, roots, legs, ascends, 2);
        T d = Load(tile, roots, legs, ascends, 3), e = Load(tile, roots, legs, ascends, 4);
        T root1 = roots[legs.Root], root2 = roots[2 * legs.Root];
        T sum1 = b.Plus(e), sum2 = c.Plus(d), difference1 = b.Minus(e), difference2 = c.Minus(d);
        tile[legs.First] = a.Plus(sum1).Plus(sum2);

        var cosines = a.Plus(sum1.TimesRe(root1)).Plus(sum2.TimesRe(root2));
        var sines = difference1.TimesIm(root1).Plus(difference2.TimesIm(root2));
        StorePair(tile, roots, legs, ascends, 1, 4, cosines, sines);

        cosines = a.Plus(sum1.TimesRe(root2)).Plus(sum2.TimesRe(root1));
        sines = difference1.TimesIm(root2).Minus(difference2.TimesIm(root1));
        StorePair(tile, roots, legs, ascends, 2, 3, cosines, sines);
    }

    private static void Seven<T>(ArrayView<T> tile, ArrayView<T> roots, Legs legs, bool ascends)
        where T : unmanaged, IDeviceComplex<T>
    {
        T a = tile[legs.First], b = Load(tile, roots, legs, ascends, 1), c = Load(tile, roots, legs, ascends, 2);
        T d = Load(tile, roots, legs, ascends, 3), e = Load(tile, roots, legs, ascends, 4);
        T f = Load(tile, roots, legs, ascends, 5), g = Load(tile, roots, legs, ascends, 6);
        T root1 = roots[legs.Root], root2 = roots[2 * legs.Root], root3 = roots[3 * legs.Root];
        T sum1 = b.Plus(g), sum2 = c.Plus(f), sum3 = d.Plus(e);
        T difference1 = b.Minus(g), difference2 = c.Minus(f), difference3 = d.Minus(e);
        tile[legs.First] = a.Plus(sum1).Plus(sum2.Plus(sum3));

        var cosines = a.Plus(sum1.TimesRe(root1)).Plus(sum2.TimesRe(root2)).Plus(sum3.TimesRe(root3));
        var sines = difference1.TimesIm(root1).Plus(difference2.TimesIm(root2)).Plus(difference3.TimesIm(root3));
        StorePair(tile, roots, legs, ascends, 1, 6, cosines, sines);

        cosines = a.Plus(sum1.TimesRe(root2)).Plus(sum2.TimesRe(root3)).Plus(sum3.TimesRe(root1));
        sines = difference1.TimesIm(root2).Minus(difference2.TimesIm(root3)).Minus(difference3.TimesIm(root1));
        StorePair(tile, roots, legs, ascends, 2, 5, cosines, sines);

        cosines = a.Plus(sum1.TimesRe(root3)).Plus(sum2.TimesRe(root1)).Plus(sum3.TimesRe(root2));
        sines = difference1.TimesIm(root3).Minus(difference2.TimesIm(root1)).Plus(difference3.TimesIm(root2));
        StorePair(tile, roots, legs, ascends, 3, 4, cosines, sines);
    }

    private static T Load<T>(ArrayView<T> tile, ArrayView<T> roots, Legs legs, bool ascends, int leg)
        where T : unmanaged, IDeviceComplex<T>
    {
        var value = tile[legs.First + leg * legs.Gap];
        return ascends ? value.Times(roots[leg * legs.Power]) : value;
    }

    private static void Store<T>(ArrayView<T> tile, ArrayView<T> roots, Legs legs, bool ascends, int leg, T value)
        where T : unmanaged, IDeviceComplex<T> =>
        tile[legs.First + leg * legs.Gap] = ascends ? value : value.Times(roots[leg * legs.Power]);

    /// <summary>Legs k and radix − k share their terms, but for the sign of the sines.</summary>
    private static void StorePair<T>(ArrayView<T> tile, ArrayView<T> roots, Legs legs, bool ascends, int leg, int twin, T cosines, T sines)
        where T : unmanaged, IDeviceComplex<T>
    {
        Store(tile, roots, legs, ascends, leg, cosines.Plus(sines.TimesI()));
        Store(tile, roots, legs, ascends, twin, cosines.Minus(sines.TimesI()));
    }
}
