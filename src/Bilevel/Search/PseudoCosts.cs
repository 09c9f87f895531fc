namespace Bilevel.Search;

/// <summary>The mean rise in objective per unit of distance that deciding each literal has brought (Benichou et al. 1971).</summary>
internal sealed class PseudoCosts(int choiceCount)
{
    // By literal code; the last entry is for all together.
    private readonly double[] sums = new double[(2 * choiceCount) + 1];
    private readonly double[] counts = new double[(2 * choiceCount) + 1];

    /// <summary>The mean over all literals stands in until a literal has a record of its own.</summary>
    public double Rate(Literal literal) =>
        counts[literal.Code] > 0 ? sums[literal.Code] / counts[literal.Code] : sums[^1] / Math.Max(counts[^1], 1);

    public void Record(Literal literal, double distance, double rise)
    {
        if (distance > 0 && double.IsFinite(rise))
        {
            double rate = Math.Max(rise, 0) / distance;
            (sums[literal.Code], counts[literal.Code]) = (sums[literal.Code] + rate, counts[literal.Code] + 1);
            (sums[^1], counts[^1]) = (sums[^1] + rate, counts[^1] + 1);
        }
    }
}
