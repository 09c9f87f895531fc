namespace Bilevel.Methods;

/// <summary>A feasible point of a part, or a ray along which one stays feasible, with as much of it as a master needs.</summary>
/// <param name="Cost">The part's share of the leader's objective.</param>
/// <param name="Activities">Its share of each of its links.</param>
/// <param name="Positions">
/// For each of its choices. That of a column is its value. That of a pair is the distance of its dual side if that does not
/// hold, and else minus the distance of its primal side.
/// </param>
/// <param name="IsRay">Whether all these are rates.</param>
internal sealed record Proposal(double Cost, double[] Activities, double[] Positions, bool IsRay)
{
    /// <summary>Whether it was basic in the last master that had it.</summary>
    public bool WasBasic { get; set; }

    public bool Repeats(Proposal other) =>
        (IsRay, Cost) == (other.IsRay, other.Cost) && Activities.SequenceEqual(other.Activities)
            && Positions.SequenceEqual(other.Positions);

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
