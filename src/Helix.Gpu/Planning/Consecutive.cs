namespace Helix.Gpu.Planning;

/// <summary>Enumerable.Range as an array, without the generic code that a small job would have to compile for it.</summary>
internal static class Consecutive
{
    public static int[] From(int first, int count)
    {
        int[] numbers = new int[count];
        for (int at = 0; at < count; at++)
        {
            numbers[at] = first + at;
        }

        return numbers;
    }
}
