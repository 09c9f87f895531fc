using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// A <see cref="Spread"/> D, or -D, as cuts see it: with rising knots, and with its distribution at the last point. Interval k
/// lies between the knots k and k + 1.
/// </summary>
internal sealed class SpreadView(Spread spread, bool isNegated)
{
    // A gradient method's point has errors of about this size in its chances.
    private const double LeastDrop = 0.01;

    public double[] Knots { get; } = isNegated ? [.. spread.Knots.Reverse().Select(knot => -knot)] : spread.Knots;

    public int Intervals => spread.Falls.Length;

    public double Blur => spread.Blur;

    /// <summary>The values of <see cref="Chance"/> at the last point.</summary>
    public double[] Chances { get; private set; } = [];

    /// <summary>The values of <see cref="Excess"/> at the last point.</summary>
    public double[] Excesses { get; private set; } = [];

    /// <summary>The knots that the spread is at with some chance.</summary>
    public List<int> Support { get; } = [];

    /// <summary>At most the chance of being above knot k, and at least that of reaching the next.</summary>
    public AffineFunction Chance(int k) =>
        isNegated ? new(1, [spread.Falls[Intervals - 1 - k]], [-1]) : new(0, [spread.Falls[k]], [1]);

    /// <summary>The mean of how far it is above knot k.</summary>
    public AffineFunction Excess(int k) => isNegated
        ? new(Knots[^1] - Knots[k], [spread.Excesses[Intervals - k], spread.Excesses[0]], [1, -1])
        : new(0, [spread.Excesses[k]], [1]);

    public void Read(double[] point)
    {
        Chances = [.. Enumerable.Range(0, Intervals).Select(k => Chance(k).At(point))];
        Excesses = [.. Enumerable.Range(0, Knots.Length).Select(k => Excess(k).At(point))];
        Support.Clear();
        for (int k = 0; k < Intervals; k++)
        {
            if (Chances[k] < (Support is [.., int last] ? Chances[last] : 1) - LeastDrop)
            {
                Support.Add(k);
            }
        }
    }

    /// <summary>The first knot from this one on above which the spread has no more than about the given chance.</summary>
    public int Quantile(int knot, double chance)
    {
        while (knot < Intervals && Chances[knot] > chance + LeastDrop)
        {
            knot++;
        }

        return knot;
    }
}
