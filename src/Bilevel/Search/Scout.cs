using Bilevel.Simplex;

namespace Bilevel.Search;

/// <summary>
/// Fits trials of the <see cref="Alternation"/> in between one worker's nodes. A tree grows exponentially with the distance
/// of the best point from the optimum, so trials come early; but more of them find less and less, so their work only grows
/// with the square root of the tree's.
/// </summary>
internal sealed class Scout(TreeSearch search, Subproblem subproblem, Engines engines, int seed) : IDisposable
{
    // The trials' work over the geometric mean of the work at the first node and at all nodes.
    private const double Effort = 0.6;

    private Alternation? alternation;
    private bool hasGivenUp;
    private double firstWork;

    /// <summary>Makes the trials that are due, and tells whether they found a better point.</summary>
    public bool Improves()
    {
        double work = BlockState.WorkOf(subproblem.Blocks), before = search.Incumbent.Value;
        firstWork = firstWork > 0 ? firstWork : work;
        while (!hasGivenUp && (alternation?.Work ?? 0) < Effort * Math.Sqrt(firstWork * work))
        {
            hasGivenUp = !(alternation ??= Start()).Try();
        }

        return search.Incumbent.Value < before;
    }

    public void Dispose() => alternation?.Dispose();

    // The worker's bases are nearer to the root's than the first one is.
    private Alternation Start()
    {
        BlockState[] blocks = BlockState.For(search.Choices.Program, engines);
        alternation = new(search.Choices.Program, search.Incumbent, blocks, seed);
        for (int index = 0; index < blocks.Length; index++)
        {
            blocks[index].Lp.TakeBasisOf(subproblem.Blocks[index].Lp);
        }

        return alternation;
    }
}
