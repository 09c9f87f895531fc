namespace Bilevel.Search;

/// <summary>
/// The mean rise in objective per unit of distance that deciding each literal has brought (Benichou et al. 1971).
/// </summary>
internal sealed class PseudoCosts(int choiceCount)
{
    // By literal code; the last entry is for all together.
    private readonly double[] sums = new double[(2 * choiceCount) + 1];
    private readonly double[] counts = new double[(2 * choiceCount) + 1];
    private int expectedCode;
    private double expectedDistance;

    /// <summary>The mean over all literals stands in until a literal has a record of its own.</summary>
    public double Rate(Literal literal) =>
        counts[literal.Code] > 0 ? sums[literal.Code] / counts[literal.Code] : sums[^1] / Math.Max(counts[^1], 1);

    /// <summary>
    /// Says which literal the next solve tries, and how far the point is from it. A distance of 0 teaches nothing.
    /// </summary>
    public void Expect(Literal literal, double distance) => (expectedCode, expectedDistance) = (literal.Code, distance);

    /// <summary>Records what a solve has brought.</summary>
    public void Observe(double rise)
    {
        if (expectedDistance > 0 && double.IsFinite(rise))
        {
            double rate = Math.Max(rise, 0) / expectedDistance;
            sums[expectedCode] += rate;
            counts[expectedCode]++;
            sums[^1] += rate;
            counts[^1]++;
        }

        expectedDistance = 0;
    }
}
