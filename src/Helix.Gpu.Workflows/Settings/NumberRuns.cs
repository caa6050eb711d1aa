using System.Collections;
using System.Numerics;

namespace Helix.Gpu.Workflows.Settings;

/// <summary>A copy of a list of whole numbers, in which a range takes no room until the budget for it has been checked.</summary>
internal sealed class NumberRuns<T> : IReadOnlyList<T>
    where T : IBinaryInteger<T>
{
    // Where each run begins in the list, its first number, and its step.
    private readonly List<int> places = [];
    private readonly List<T> firsts = [];
    private readonly List<T> steps = [];

    public NumberRuns(IEnumerable<T> numbers)
    {
        T last = T.Zero;
        foreach (T number in numbers)
        {
            if (Count > 0 && Count - places[^1] == 1)
            {
                steps[^1] = number - last;
            }
            else if (Count == 0 || number - last != steps[^1])
            {
                places.Add(Count);
                firsts.Add(number);
                steps.Add(T.Zero);
            }

            last = number;
            Count++;
        }
    }

    public int Count { get; }

    public T this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
            int found = places.BinarySearch(index);
            return At(found >= 0 ? found : ~found - 1, index);
        }
    }

    public IEnumerator<T> GetEnumerator()
    {
        for (int index = 0, run = 0; index < Count; index++)
        {
            run += run + 1 < places.Count && places[run + 1] == index ? 1 : 0;
            yield return At(run, index);
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private T At(int run, int index) => firsts[run] + steps[run] * T.CreateTruncating(index - places[run]);
}
