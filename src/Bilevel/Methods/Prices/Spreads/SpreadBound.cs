using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// The bound of a <see cref="SpreadSolve"/> for a whole <see cref="PriceModel"/>, and whether it is worth more effort. A follower
/// that is no <see cref="Knapsack"/> counts with its part of the <see cref="RootShares"/>. What the last doubling of the steps
/// has changed is taken as a guess at what is left to gain.
/// </summary>
internal sealed class SpreadBound
{
    // For each ordered pair of a follower's items.
    private const long BytesPerPair = 3000;
    private const long SetUpEffortPerPair = 3000;

    private const int FirstReview = 500;

    // It is promising while what is left to gain is at least the first share of the gap, and gives up below the second.
    private const double Promising = 0.25;
    private const double Settled = 0.005;

    private readonly Lazy<SpreadSolve> solve;
    private readonly long pairs;
    private readonly double ofOthers;

    // The best bounds since the last review, and between the two before.
    private (double Recent, double Earlier) best = (double.NegativeInfinity, double.NegativeInfinity);
    private long nextReview = FirstReview;

    private SpreadBound(Func<SpreadSolve> start, long pairs, double ofOthers) =>
        (solve, this.pairs, this.ofOthers) = (new(start), pairs, ofOthers);

    /// <summary>Without the model's constant.</summary>
    public double Bound { get; private set; } = double.NegativeInfinity;

    /// <summary>Whether it may yet close much of the gap.</summary>
    public bool IsPromising { get; private set; } = true;

    /// <summary>About what the first step takes beyond what it charges.</summary>
    public long SetUpEffort => SetUpEffortPerPair * pairs;

    /// <summary>Null without a <see cref="Knapsack"/>, with a price that has no bounds, or without enough memory.</summary>
    public static SpreadBound? For(PriceModel model, RootShares root, Limits limits)
    {
        Knapsack?[] forms = Array.ConvertAll(model.Followers, Knapsack.Of);
        Knapsack[] knapsacks = [.. forms.OfType<Knapsack>()];
        long pairs = knapsacks.Sum(own => (long)own.Choices.Length * own.Choices.Length);
        if (pairs == 0 || pairs * BytesPerPair > limits.Bytes || model.Domain.Boxed() is not Polyhedron box)
        {
            return null;
        }

        int[] others = [.. Enumerable.Range(0, forms.Length).Where(follower => forms[follower] is null)];
        double[] costs = [.. model.Cost.Select((cost, price) => cost - others.Sum(follower => root.Shares[follower][price]))];
        double ofOthers = others.Select(follower => root.BoundOf([follower])).Sum(own => own - (Tolerance.Tie * Math.Abs(own)));
        return new(() => new(new(box, costs, knapsacks, limits), limits), pairs, ofOthers);
    }

    /// <summary>False once the bound has little left to gain, or is not going to pass its rival.</summary>
    /// <param name="rival">Another bound.</param>
    /// <param name="goal">No more than this needs to be proved.</param>
    public bool Step(double rival, double goal)
    {
        double bound = solve.Value.Advance() + ofOthers;
        (Bound, best.Recent) = (Math.Max(Bound, bound), Math.Max(best.Recent, bound));
        if (solve.Value.Steps < nextReview)
        {
            return true;
        }

        double prospect = Math.Abs(best.Recent - best.Earlier);
        (best, nextReview) = ((double.NegativeInfinity, best.Recent), 2 * nextReview);
        IsPromising = prospect >= Promising * (goal - Bound);
        return prospect > Settled * Math.Abs(goal - Bound) && Bound + (2 * prospect) > rival;
    }
}
