namespace Helix.Gpu.Kernels.Simd.Fft;

/// <summary>The number theory that Rader's algorithm needs, for small primes.</summary>
internal static class Primes
{
    public static bool IsPrime(int number)
    {
        for (int divisor = 2; divisor * divisor <= number; divisor++)
        {
            if (number % divisor == 0)
            {
                return false;
            }
        }

        return number > 1;
    }

    /// <summary>g⁰, g¹, … for the smallest g whose powers visit all of 1..prime − 1.</summary>
    public static int[] GeneratorPowers(int prime)
    {
        int[] powers = new int[prime - 1];
        for (int generator = 2; ; generator++)
        {
            int count = 0, power = 1;
            do
            {
                powers[count++] = power;
                power = power * generator % prime;
            }
            while (power != 1);

            if (count == powers.Length)
            {
                return powers;
            }
        }
    }
}
