namespace Bilevel.Formats;

/// <summary>Names that other solvers' MPS, LP and AUX readers take.</summary>
internal static class PortableNames
{
    // CoinMpsIO holds 160 bytes a field, and a character may take three.
    private const int LongestAscii = 128;
    private const int LongestOther = 48;

    // CoinLpIO drops all names if one is longer.
    private const int LongestLp = 100;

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
                candidate = Shorten(safe, $"_{suffix}", format);
            }

            result[index] = candidate;
        }

        return result;
    }

    public static string For(string name, ModelFormat format)
    {
        bool isLp = format == ModelFormat.Lp;
        string safe = string.Concat(name.Select(c => (isLp ? FitsLp(c) : FitsMps(c)) ? c : '_'));
        return Shorten((isLp ? MisleadsLp(safe) : MisleadsMps(safe)) ? "_" + safe : safe, "", format);
    }

    /// <summary>A name for the row that holds another's upper side. It is added to those that are taken.</summary>
    public static string ForUpperSide(string row, HashSet<string> taken, ModelFormat format)
    {
        string name = Shorten(row, "_upper", format);
        for (int suffix = taken.Count; !taken.Add(name); suffix++)
        {
            name = Shorten(row, $"_upper_{suffix}", format);
        }

        return name;
    }

    private static string Shorten(string name, string suffix, ModelFormat format)
    {
        int longest = format == ModelFormat.Lp ? LongestLp : System.Text.Ascii.IsValid(name) ? LongestAscii : LongestOther;
        return string.Concat(Characters.Cut(name, longest - suffix.Length), suffix);
    }

    private static bool FitsLp(char c) => char.IsAsciiLetterOrDigit(c) || c is '_' or '.';

    private static bool FitsMps(char c) => !Characters.IsBlank(c) && !char.IsControl(c);

    // Some readers try a word as a number first, so that "inflow" is infinity and then "low".
    private static bool MisleadsLp(string name) =>
        name is [] or [(>= '0' and <= '9') or '.', ..] || LpHeadings.SectionOf(name) is not null
        || name.AsSpan().IsAny("free", "subject", "such", "lazy", "user")
        || name.AsSpan(0, Math.Min(3, name.Length)).IsAny("inf", "nan");

    // CoinMpsIO joins a lone sign to the next field.
    private static bool MisleadsMps(string name) => name is [] or "+" or "-" or ['$' or '*' or '#' or '@', ..]
        || name.StartsWith("'MARKER'", StringComparison.Ordinal)
        || name.AsSpan().Trim("'\"").IsAny("MARKER", "NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION");
}
