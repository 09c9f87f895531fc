namespace Bilevel.Formats;

/// <summary>Names that other solvers' MPS, LP and AUX readers take.</summary>
internal static class PortableNames
{
    // CoinMpsIO holds 160 bytes a field, and a character may take three.
    private const int LongestAscii = 128;
    private const int LongestOther = 48;

    /// <summary>The names in order, distinct, and changed only where the format needs it.</summary>
    public static string[] For(IEnumerable<string> names, ModelFormat format)
    {
        string[] result = [.. names];
        HashSet<string> taken = [.. result];
        foreach (var (index, name) in result.Index())
        {
            string safe = For(name, format);
            string candidate = safe;
            for (int suffix = index + 1; safe != name && !taken.Add(candidate); suffix += result.Length)
            {
                candidate = $"{safe}_{suffix}";
            }

            result[index] = candidate;
        }

        return result;
    }

    public static string For(string name, ModelFormat format)
    {
        bool isLp = format == ModelFormat.Lp;
        string safe = string.Concat(name.Select(c => (isLp ? FitsLp(c) : FitsMps(c)) ? c : '_'));
        int longest = System.Text.Ascii.IsValid(safe) ? LongestAscii : LongestOther;
        safe = safe.Length <= longest ? safe : safe[..(char.IsLowSurrogate(safe[longest]) ? longest - 1 : longest)];
        return (isLp ? MisleadsLp(safe) : MisleadsMps(safe)) ? "_" + safe : safe;
    }

    private static bool FitsLp(char c) => char.IsAsciiLetterOrDigit(c) || c is '_' or '.';

    private static bool FitsMps(char c) => !Characters.IsBlank(c) && !char.IsControl(c);

    // Some readers try a word as a number first, so that "inflow" is infinity and then "low".
    private static bool MisleadsLp(string name) =>
        name is [] or [(>= '0' and <= '9') or '.', ..] || LpHeadings.SectionOf(name) is not null
        || name.AsSpan().IsAny("free", "subject", "such", "lazy", "user")
        || name.AsSpan(0, Math.Min(3, name.Length)).IsAny("inf", "nan");

    private static bool MisleadsMps(string name) => name is [] or ['$' or '*' or '#' or '@', ..]
        || name.AsSpan().Trim("'\"").IsAny("MARKER", "NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION");
}
