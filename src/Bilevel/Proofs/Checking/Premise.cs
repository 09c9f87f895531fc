using System.Globalization;
using System.Numerics;

namespace Bilevel.Proofs.Checking;

/// <summary>
/// The statement Sign * choice &gt;= Least about a whole number: an integer variable, or a pair's choice, which is 1 at a
/// point where its primal side holds and otherwise 0.
/// </summary>
/// <param name="IsPair">Whether the index is a pair's and not a variable's.</param>
/// <param name="Index">The pair or variable.</param>
/// <param name="Sign">1 or -1.</param>
/// <param name="Least">For a pair, 1 with the sign 1 and 0 with the sign -1.</param>
internal readonly record struct Premise(bool IsPair, int Index, int Sign, BigInteger Least)
{
    /// <summary>Equal for premises that differ only in strength.</summary>
    public long Subject => (4L * Index) + (IsPair ? 2 : 0) + (Sign > 0 ? 1 : 0);

    public Premise Negation => this with { Sign = -Sign, Least = 1 - Least };

    public static Premise PrimalSide(int pair) => new(IsPair: true, pair, 1, 1);

    public static Premise AtLeast(int variable, BigInteger least) => new(IsPair: false, variable, 1, least);

    /// <summary>As a certificate spells it: <c>p4</c>, <c>d4</c>, <c>2&gt;=1</c> or <c>2&lt;=0</c>.</summary>
    public override string ToString() => IsPair
        ? (Sign > 0 ? "p" : "d") + Index.ToString(CultureInfo.InvariantCulture)
        : string.Create(CultureInfo.InvariantCulture, $"{Index}{(Sign > 0 ? ">=" : "<=")}{(Rational)(Sign * Least)}");
}
