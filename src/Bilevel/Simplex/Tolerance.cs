namespace Bilevel.Simplex;

/// <summary>Tolerances for a scaled program, whose typical entries, values and costs are near 1.</summary>
internal static class Tolerance
{
    /// <summary>How far a value may pass a bound.</summary>
    public const double Primal = 1e-9;

    /// <summary>How far a reduced cost may have the wrong sign.</summary>
    public const double Dual = 1e-10;

    /// <summary>The smallest entry that is pivoted on.</summary>
    public const double Pivot = 1e-9;

    /// <summary>A tableau entry this small is what rounding left of a zero.</summary>
    public const double Zero = 1e-14;
}
