using System.Globalization;
using System.Text;

namespace Helix.Gpu.IO.Containers.Unicode;

/// <summary>
/// Unicode's canonical decomposition (NFD), in which texts that look the same are the same, as é is e and an accent.
/// string.Normalize needs ICU, which the program runs without; it then silently changes nothing.
/// </summary>
internal static class CanonicalText
{
    public static string Of(string text) => Ascii.IsValid(text) ? text : Decompose(text);

    private static string Decompose(string text)
    {
        var points = new List<int>(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            foreach (int point in Database.PartsOf(rune.Value))
            {
                // Marks on one letter are sorted by their class.
                int place = points.Count;
                int own = Database.ClassOf(point);
                while (own > 0 && place > 0 && Database.ClassOf(points[place - 1]) > own)
                {
                    place--;
                }

                points.Insert(place, point);
            }
        }

        return string.Concat(points.Select(char.ConvertFromUtf32));
    }

    /// <summary>Loaded only when some text is not ASCII.</summary>
    private static class Database
    {
        // Hangul syllables are numbered by their leading, vowel and trailing letters.
        private const int FirstSyllable = 0xAC00, Syllables = 11_172, Vowels = 21, Trailers = 28;
        private const int FirstLeader = 0x1100, FirstVowel = 0x1161, NoTrailer = 0x11A7;

        private static readonly Dictionary<int, int[]> Parts = [];
        private static readonly Dictionary<int, int> Classes = [];

        static Database()
        {
            using var table = new StreamReader(typeof(CanonicalText).Assembly.GetManifestResourceStream("decompositions.txt")!);
            var lines = table.ReadToEnd().Split('\n', StringSplitOptions.TrimEntries).Where(line => !line.StartsWith('#'));
            foreach (string entry in lines.SelectMany(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)))
            {
                int[] numbers = Array.ConvertAll(entry.Split('=', '+', ':'), digits => int.Parse(digits, NumberStyles.HexNumber, null));
                if (entry.Contains(':', StringComparison.Ordinal))
                {
                    Classes[numbers[0]] = numbers[1];
                }
                else
                {
                    Parts[numbers[0]] = numbers[1..];
                }
            }
        }

        public static int ClassOf(int point) => Classes.GetValueOrDefault(point);

        public static int[] PartsOf(int point)
        {
            if (point is < FirstSyllable or >= FirstSyllable + Syllables)
            {
                return Parts.GetValueOrDefault(point) ?? [point];
            }

            var (open, trailer) = Math.DivRem(point - FirstSyllable, Trailers);
            var (leader, vowel) = Math.DivRem(open, Vowels);
            return trailer == 0 ? [FirstLeader + leader, FirstVowel + vowel] : [FirstLeader + leader, FirstVowel + vowel, NoTrailer + trailer];
        }
    }
}
