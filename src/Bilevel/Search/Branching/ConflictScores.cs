namespace Bilevel.Search;

/// <summary>
/// For each choice, the share of the recent learnt nogoods that name it. Instead of all counts fading at each nogood, the next
/// nogood counts for more (Eén and Sörensson 2003).
/// </summary>
internal sealed class ConflictScores(int choiceCount)
{
    // A nogood is forgotten over about this many later ones.
    private const double Memory = 50;
    private const double LargestWeight = 1e100;

    private readonly double[] counts = new double[choiceCount];
    private double weight = 1;

    /// <summary>From 0 to 1.</summary>
    public double Of(int choice) => counts[choice] / (Memory * weight);

    public void Observe(Nogood learnt)
    {
        foreach (Literal literal in learnt.Literals)
        {
            counts[literal.Choice] += weight;
        }

        weight *= 1 + (1 / Memory);
        if (weight > LargestWeight)
        {
            for (int choice = 0; choice < counts.Length; choice++)
            {
                counts[choice] /= weight;
            }

            weight = 1;
        }
    }
}
