namespace Bilevel.Search;

/// <summary>
/// Fits trials of the <see cref="AlternatingDirections"/> in between one worker's nodes. A tree grows exponentially with the
/// distance of the best point from the optimum, so trials come early; but more of them find less and less, so their work only
/// grows with the square root of the tree's.
/// </summary>
internal sealed class HeuristicSchedule(TreeSearch search, Subproblem subproblem, Limits limits, int seed) : IDisposable
{
    // The trials' work over the geometric mean of the work at the first node and at all nodes.
    private const double Effort = 0.6;

    private AlternatingDirections? heuristic;
    private bool hasGivenUp;
    private double firstWork;

    /// <summary>Makes the trials that are due, and tells whether they found a better point.</summary>
    public bool Improves()
    {
        double work = BlockState.WorkOf(subproblem.Blocks), before = search.Incumbent.Value;
        if (heuristic is null)
        {
            (heuristic, firstWork) = (new(search.Choices.Program, search.Incumbent, limits, seed), work);
            heuristic.TakeBasesOf(subproblem.Blocks);

            // Taking over the bases may have used up the effort, but there is always one trial.
            hasGivenUp = !heuristic.Try();
        }

        while (!hasGivenUp && heuristic.Work < Effort * Math.Sqrt(firstWork * work))
        {
            hasGivenUp = !heuristic.Try();
        }

        return search.Incumbent.Value < before;
    }

    public void Dispose() => heuristic?.Dispose();
}
