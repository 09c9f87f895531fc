using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// Cuts for three spreads with C = A + B, such as those between three hours: (C - a - b)+ &lt;= (A - a)+ + (B - b)+ for any knots
/// a and b. The mean of the left side is convex in a + b, so a tangent at a knot of C next to a + b stays below it.
/// </summary>
internal sealed class Triangles
{
    // A spread of a single price has this in place of the second.
    private const int NoPrice = -1;

    // By price, and by the price that is taken from it.
    private readonly Dictionary<int, Dictionary<int, SpreadView>> spreads = [];

    /// <summary>Takes note of a spread, if it is a single price or one less another.</summary>
    public void Add(AffineFunction difference, Spread spread)
    {
        if (difference.Slopes is [1] or [1, -1])
        {
            var (first, second) = (difference.Columns[0], difference.Columns is [_, int other] ? other : NoPrice);
            spreads.TryAdd(first, []);
            spreads.TryAdd(second, []);
            (spreads[first][second], spreads[second][first]) = (spread.Plain, spread.Negated);
        }
    }

    /// <summary>For each side of each triangle, the cut that the views' point violates most, if by more than so much.</summary>
    public IEnumerable<AffineFunction> Cuts(double least, Limits limits) =>
        from start in spreads
        from middle in start.Value
        from end in spreads[middle.Key]
        where end.Key > start.Key && start.Value.ContainsKey(end.Key)
        let cut = MostViolated(middle.Value, end.Value, start.Value[end.Key], least, limits)
        where cut is not null
        select cut;

    private static AffineFunction? MostViolated(SpreadView a, SpreadView b, SpreadView c, double most, Limits limits)
    {
        limits.Deadline.ThrowIfPassed();
        limits.Meter.Charge(100 + (50L * a.Support.Count * b.Support.Count));
        (int A, int B, int C, int Interval)? best = null;
        foreach (int i in a.Support)
        {
            foreach (int j in b.Support)
            {
                int next = Array.BinarySearch(c.Knots, a.Knots[i] + b.Knots[j]) is var found && found >= 0 ? found : ~found;
                Try(i, j, next, interval: next);
                Try(i, j, next - 1, interval: next - 2);
            }
        }

        return best is var (ofA, ofB, ofC, tangent)
            ? AffineFunction.Sum(
                -(a.Blur + b.Blur + c.Blur),
                (1, c.Excess(ofC)),
                (c.Knots[ofC] - a.Knots[ofA] - b.Knots[ofB], c.Chance(tangent)),
                (-1, a.Excess(ofA)),
                (-1, b.Excess(ofB)))
            : null;

        // The tangent at knot k has the slope of the interval that lies away from a + b.
        void Try(int i, int j, int k, int interval)
        {
            if (interval >= 0 && interval < c.Intervals)
            {
                double left = c.Excesses[k] + (c.Chances[interval] * (c.Knots[k] - a.Knots[i] - b.Knots[j]));
                double violation = left - a.Excesses[i] - b.Excesses[j];
                (most, best) = violation > most ? (violation, (i, j, k, interval)) : (most, best);
            }
        }
    }
}
