namespace Bilevel.Search;

internal static class Knob
{
    public static long Rows, Work;
    public static readonly double Devex = Of("DEVEX", 0), Edge = Of("EDGE", 0), Exact = Of("EXACT", 1000);
    public static double Of(string name, double value) => Environment.GetEnvironmentVariable(name) is string text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : value;
    public static readonly double Park = Of("PARK", 0.3), Learn = Of("LEARN", 1), Keep = Of("KEEP", 1), Probe = Of("PROBE", 1), Rule = Of("RULE", 0),
        Cutoff = Of("CUTOFF", double.PositiveInfinity), A = Of("A", 0), B = Of("B", 0.4), C = Of("C", 0), D = Of("D", 0), E = Of("E", 0), F = Of("F", 0), Stats = Of("STATS", 0);
}
