namespace Bilevel.Methods;

/// <summary>
/// Limits on a part's activities a, which carry a bound over to other prices: from p to q, the value of any point changes by
/// (p - q)'a.
/// </summary>
/// <param name="byLink">They may be infinite.</param>
internal sealed class ActivityRanges((double Least, double Most)[] byLink)
{
    /// <summary>What may be added to a bound for some prices to get one for others.</summary>
    public double LeastChange(double[] from, double[] to)
    {
        double sum = 0;
        for (int link = 0; link < byLink.Length; link++)
        {
            double fall = from[link] - to[link];
            double change = fall == 0 ? 0 : fall * (fall > 0 ? byLink[link].Least : byLink[link].Most);
            sum += change - (Tolerance.Rounding * Math.Abs(change));
        }

        return sum;
    }
}
