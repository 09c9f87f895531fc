using System.Collections;

namespace Bilevel.Methods;

/// <summary>A box of a <see cref="RangeSearch"/>: its parent's, with one variable of the leader in a narrower range.</summary>
/// <param name="Narrowed">Null at the root.</param>
/// <param name="Bound">Its parent's, in the program's units.</param>
/// <param name="Basis">Its parent's.</param>
internal sealed record RangeNode(RangeNode.Narrowing? Narrowed, double Bound, BitArray? Basis)
{
    // A split takes at least this share of the value's size off the range of each child.
    private const double LeastCut = 1e-7;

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

    /// <summary>
    /// Two children, or none if no split can raise the bound. The split is half way from the optimum to the bound that gains
    /// most, so that one child loses the optimum and the other half of its error. Without any, it is at a fractional integer.
    /// </summary>
    public RangeNode[] Split(BoxOptimum optimum, DualityProgram program)
    {
        var (ranges, point) = (Ranges(), optimum.Point);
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
                return [Child(quantity, new(lower, end)), Child(quantity, new(start, upper))];
            }
        }

        return [];

        RangeNode Child(int quantity, Extent range) =>
            new(new(Narrowed, quantity, range), Math.Max(Bound, optimum.Bound), optimum.Basis);
    }

    /// <summary>A variable's new range, after the narrowings before it.</summary>
    public sealed record Narrowing(Narrowing? Before, int Quantity, Extent Range);
}

/// <summary>The range of one of the leader's variables, in the model's units.</summary>
internal readonly record struct Extent(double Lower, double Upper)
{
    public double End(bool isLower) => isLower ? Lower : Upper;
}
