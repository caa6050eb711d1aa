using System.Collections;
using System.Numerics;

namespace Helix.Gpu.Cli.Options;

/// <summary>The numbers of some ranges, which are never written out. A range may run downwards.</summary>
internal sealed class RangeList<T>(List<(long First, long Last)> ranges) : IReadOnlyList<T>
    where T : IBinaryInteger<T>
{
    public int Count => (int)ranges.Sum(range => Math.Abs(range.Last - range.First) + 1);

    public T this[int index] => this.ElementAt(index);

    public IEnumerator<T> GetEnumerator()
    {
        foreach (var (first, last) in ranges)
        {
            for (long step = 0; step <= Math.Abs(last - first); step++)
            {
                yield return T.CreateTruncating(last >= first ? first + step : first - step);
            }
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
