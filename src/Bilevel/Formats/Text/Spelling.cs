namespace Bilevel.Formats;

/// <summary>Finds the name that a misspelt one was meant to be.</summary>
internal static class Spelling
{
    private const int LongestName = 64;

    // Pairs of characters to compare, so that an error in a huge model is not kept waiting.
    private const int Effort = 20_000_000;

    /// <summary>The remedy, after "Did you mean ...?" where a known name is near.</summary>
    public static string Suggest(ReadOnlySpan<char> name, IEnumerable<string> known, string remedy)
    {
        string? nearest = null;
        int least = MostSlips(name.Length) + 1;
        int candidates = name.Length > LongestName ? 0 : Effort / ((name.Length + 1) * (name.Length + 1));
        foreach (string candidate in known.Take(candidates))
        {
            if (Math.Abs(candidate.Length - name.Length) < least && Distance(name, candidate) is int distance && distance < least)
            {
                (nearest, least) = (candidate, distance);
            }
        }

        return nearest is null ? remedy : $"Did you mean {Characters.Quote(nearest)}? {remedy}";
    }

    // Any more would make "north" a slip for "south", and every short name a slip for every other.
    private static int MostSlips(int length) => length < 2 ? 0 : Math.Min(3, 1 + (length / 6));

    // The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b, case apart.
    private static int Distance(ReadOnlySpan<char> a, ReadOnlySpan<char> b)
    {
        Span<int> older = stackalloc int[b.Length + 1];
        Span<int> previous = stackalloc int[b.Length + 1];
        Span<int> current = stackalloc int[b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            previous.CopyTo(older);
            current.CopyTo(previous);
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    current[j] = i + j;
                    continue;
                }

                int replace = previous[j - 1] + (char.ToUpperInvariant(a[i - 1]) == char.ToUpperInvariant(b[j - 1]) ? 0 : 1);
                int swap = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] ? older[j - 2] + 1 : replace;
                current[j] = Math.Min(Math.Min(replace, swap), Math.Min(previous[j], current[j - 1]) + 1);
            }
        }

        return current[b.Length];
    }
}
