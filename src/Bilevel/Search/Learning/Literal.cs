using System.Runtime.InteropServices;

namespace Bilevel.Search;

/// <summary>
/// A bound on one choice. The choices are whole numbers: first one for each pair, 1 where its primal side holds and 0 where
/// its dual side does, then the integer columns.
/// </summary>
/// <param name="Code">Twice the choice, plus one for a lower bound.</param>
/// <param name="Value">The literal says choice &gt;= Value if it is a lower bound, and -choice &gt;= Value if not.</param>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Literal(int Code, double Value)
{
    public int Choice => Code >> 1;

    public bool IsLowerBound => (Code & 1) != 0;

    /// <summary>The number that the choice is compared with.</summary>
    public double Limit => IsLowerBound ? Value : -Value;

    public Literal Negation => new(Code ^ 1, 1 - Value);

    public static Literal AtLeast(int choice, double limit) => new((2 * choice) + 1, limit);

    public static Literal AtMost(int choice, double limit) => new(2 * choice, -limit);

    /// <summary>Of the two literals that cut off a fractional value, the one that moves it less.</summary>
    public static Literal Nearer(int choice, double value) =>
        Math.Round(value) is var whole && whole > value ? AtLeast(choice, whole) : AtMost(choice, whole);

    public static Literal PrimalSide(int pair) => AtLeast(pair, 1);

    public static Literal DualSide(int pair) => AtMost(pair, 0);
}
