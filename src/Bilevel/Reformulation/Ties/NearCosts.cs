using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>Tells the costs that make near ties, such as 50.00000001 beside 50.</summary>
internal static class NearCosts
{
    /// <summary>Whether the size of a coefficient all but equals that of another, or a number of three digits.</summary>
    public static bool AreAmong(IEnumerable<Term> costs)
    {
        Number[] sizes = [.. costs.Select(term => Math.Sign(term.Coefficient.Value) * term.Coefficient)
            .SelectMany(size => new Number[] { size, Exact.Rounded(size.Value, 3) }).Distinct().OrderBy(size => size.Value)];
        return sizes.Zip(sizes.Skip(1)).Any(own => own.Second.Value - own.First.Value < Tolerance.Verified * own.First.Value);
    }
}
