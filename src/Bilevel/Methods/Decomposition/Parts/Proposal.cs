namespace Bilevel.Methods;

/// <summary>A feasible point of a part, or a ray along which one stays feasible, with as much of it as a master needs.</summary>
/// <param name="Cost">The part's share of the leader's objective.</param>
/// <param name="Activities">Its share of each of its links.</param>
/// <param name="PositionOf">
/// By the place of a choice among the part's. That of a column is its value. That of a pair is the distance of its dual side if
/// that does not hold, and else minus the distance of its primal side.
/// </param>
/// <param name="IsRay">Whether all these are rates.</param>
internal record Proposal(double Cost, double[] Activities, Func<int, double> PositionOf, bool IsRay)
{
    /// <summary>Whether it was basic in the last master that had it.</summary>
    public bool WasBasic { get; set; }

    /// <param name="other">A proposal of the same part.</param>
    /// <param name="choices">How many that part has.</param>
    public bool Repeats(Proposal other, int choices) =>
        (IsRay, Cost) == (other.IsRay, other.Cost) && Activities.SequenceEqual(other.Activities)
            && Enumerable.Range(0, choices).All(place => PositionOf(place) == other.PositionOf(place));

    /// <summary>The cost less what the links pay, at a price for each.</summary>
    public double ValueAt(double[] prices)
    {
        double value = Cost;
        for (int link = 0; link < prices.Length; link++)
        {
            value -= prices[link] * Activities[link];
        }

        return value;
    }
}
