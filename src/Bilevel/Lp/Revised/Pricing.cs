namespace Bilevel.Lp;

/// <summary>
/// Chooses the variable with the greatest squared infeasibility over its weight. The best of each 64 variables is kept, and
/// sought again only where a pivot has changed something.
/// </summary>
/// <param name="tableau">Its basis.</param>
/// <param name="solution">What is priced.</param>
/// <param name="weights">By variable.</param>
/// <param name="isDual">
/// Whether values outside their bounds count, for the dual method, or reduced costs of the wrong sign.
/// </param>
internal sealed class Pricing(FactoredTableau tableau, RevisedSolution solution, double[] weights, bool isDual)
{
    private const double Stale = double.PositiveInfinity;

    // By word.
    private readonly double[] scores = new double[solution.Words];
    private readonly int[] leaders = new int[solution.Words];

    public void ForgetAll() => Arrays.Fill(scores, Stale);

    public void Forget(int variable) => scores[variable >> 6] = Stale;

    public void Forget(SparseVector changed)
    {
        double[] stale = scores;
        foreach (ref readonly NonZero entry in changed.Entries)
        {
            stale.At(entry.Index >> 6) = Stale;
        }
    }

    /// <summary>The variable, or -1 if none is infeasible.</summary>
    public int Best()
    {
        var (best, greatest, all) = (-1, 0.0, scores);
        for (int word = 0; word < all.Length; word++)
        {
            if (all[word] > greatest)
            {
                double score = all[word] == Stale ? Search(word) : all[word];
                (best, greatest) = score > greatest ? (leaders[word], score) : (best, greatest);
            }
        }

        return best;
    }

    private double Search(int word)
    {
        var (values, lower, upper, reduced) = (solution.Values, solution.Lower, solution.Upper, solution.Reduced);
        ulong bits = isDual
            ? Masks.Outside(word, values, lower, upper) & tableau.Basic.Words[word]
            : Masks.Improving(word, values, lower, upper, reduced);
        double greatest = 0;
        while (bits != 0)
        {
            int j = Bits.TakeLeast(word, ref bits);
            double size = isDual ? double.MaxNative(lower.At(j) - values.At(j), values.At(j) - upper.At(j)) : reduced.At(j);
            double score = size * size / weights.At(j);
            if (score > greatest)
            {
                (leaders[word], greatest) = (j, score);
            }
        }

        return scores[word] = Math.Min(greatest, double.MaxValue);
    }
}
