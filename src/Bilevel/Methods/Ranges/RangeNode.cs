using System.Collections;
using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>A box of a <see cref="RangeSearch"/>: its parent's, with a narrower range for one quantity.</summary>
/// <param name="Narrowed">Null at the root.</param>
/// <param name="Bound">Its parent's, in the program's units.</param>
/// <param name="Basis">Its parent's.</param>
internal sealed record RangeNode(RangeNode.Narrowing? Narrowed, double Bound, BitArray? Basis)
{
    // A split takes at least this share of the value's size off the range of each child.
    private const double LeastCut = 1e-7;

    // With more, the slack that the facets leave only moves from one pair to the next.
    private const int FewPairs = 6;

    public long Bytes => 200 + ((Basis?.Length ?? 0) / 8);

    /// <summary>By quantity: the ranges that it narrows.</summary>
    public Dictionary<int, Extent> Ranges()
    {
        Dictionary<int, Extent> ranges = [];
        for (Narrowing? step = Narrowed; step is not null; step = step.Before)
        {
            ranges.TryAdd(step.Quantity, step.Range);
        }

        return ranges;
    }

    /// <summary>Up to two children, or none if no split can raise the bound.</summary>
    public RangeNode[] Split(BoxOptimum optimum, DualityProgram program)
    {
        Dictionary<int, Extent> ranges = Ranges();
        Pair[] missed = program.MissedAt(optimum.Point);
        var ofPair = missed.Take(1).Select(pair => Holding(pair.Primal).Concat(Holding(pair.Dual)).ToArray());
        var ofRange = SplitsOfRanges(optimum, program, ranges);
        Narrowing[] halves = (missed.Length <= FewPairs ? ofPair.Concat(ofRange) : ofRange.Concat(ofPair)).FirstOrDefault([]);
        return Array.ConvertAll(halves, half => new RangeNode(half, Math.Max(Bound, optimum.Bound), optimum.Basis));

        // The box may hold the quantity at its other bound.
        Narrowing[] Holding(Side side) =>
            program.RangeOf(side.Quantity, ranges) is var (lower, upper) && lower <= side.Value && side.Value <= upper
                ? [new(Narrowed, side.Quantity, new(side.Value, side.Value))]
                : [];
    }

    // First half way from the optimum to the bound that gains most, so that one child loses the optimum and the other half of its
    // error. Then at the fractional integers.
    private IEnumerable<Narrowing[]> SplitsOfRanges(BoxOptimum optimum, DualityProgram program, Dictionary<int, Extent> ranges)
    {
        double[] point = optimum.Point;
        var halves = from gain in optimum.Gains
                     orderby gain.Value descending
                     let own = gain.Key.Quantity
                     select (own, (point[own] + program.RangeOf(own, ranges).End(gain.Key.IsLower)) / 2);
        var fractions = from own in program.Choices
                        where program.IsInteger(own) && Math.Abs(point[own] - Math.Round(point[own])) > Tolerance.Integer
                        select (own, point[own]);
        foreach (var (quantity, value) in halves.Concat(fractions))
        {
            var (lower, upper) = program.RangeOf(quantity, ranges);
            var (end, start) = program.IsInteger(quantity) ? (Math.Floor(value), Math.Floor(value) + 1) : (value, value);
            if (Math.Min(start - lower, upper - end) > LeastCut * Math.Abs(value))
            {
                yield return [new(Narrowed, quantity, new(lower, end)), new(Narrowed, quantity, new(start, upper))];
            }
        }
    }

    /// <summary>A quantity's new range, after the narrowings before it.</summary>
    public sealed record Narrowing(Narrowing? Before, int Quantity, Extent Range);
}

/// <summary>The range of a quantity, in the model's units.</summary>
internal readonly record struct Extent(double Lower, double Upper)
{
    public double End(bool isLower) => isLower ? Lower : Upper;
}
