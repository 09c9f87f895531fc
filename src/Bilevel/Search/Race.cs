using Bilevel.Reformulation;
using Bilevel.Simplex;

namespace Bilevel.Search;

/// <summary>
/// Where only integers link the leader to the follower there are two ways to branch, on pairs or on the leader first, and on
/// some models each is hundreds of times faster than the other. So two trees take turns, sharing the best point, until one
/// is done. The turns grow, and the tree with the better bound gets the longer one.
/// </summary>
internal sealed class Race(TreeSearch onPairs, TreeSearch onLeader, Deadline deadline) : ISearch
{
    private const int FirstTurn = 1000;
    private const int Preference = 2;

    public double Bound => Math.Max(onPairs.Bound, onLeader.Bound);

    public long Iterations => onPairs.Iterations + onLeader.Iterations;

    /// <summary>The default method: a race where that applies, and otherwise one tree.</summary>
    public static ISearch Or(ComplementarityProgram program, Incumbent incumbent, Engines engines, int threads, Lever off)
    {
        if (program.Follower is not { IntegerLinks.Length: > 0 } || (off & (Lever.LeaderFirst | Lever.PrimalDualInequality)) != 0)
        {
            return new TreeSearch(program, incumbent, engines, threads) { Off = off };
        }

        Engines half = engines with { Budget = engines.Budget / 2 };
        return new Race(
            new(program, incumbent, half, threads) { Off = off },
            new(program, incumbent, half, threads) { Off = off, IsLeaderFirst = true },
            engines.Deadline);
    }

    public Status Run(Action? onStep)
    {
        try
        {
            Status status = onPairs.Advance(FirstTurn, onStep);
            for (long turn = FirstTurn; status == Status.Limit && !deadline.HasPassed; turn += turn / 2)
            {
                // Doubt on the leader's side settles nothing, since the other tree may yet be clear.
                status = Turn(onLeader, onLeader.Bound > onPairs.Bound, turn, onStep);
                if (status is Status.Limit or Status.Unproven)
                {
                    status = Turn(onPairs, onPairs.Bound >= onLeader.Bound, turn, onStep);
                }
            }

            return status;
        }
        finally
        {
            onPairs.Release();
            onLeader.Release();
        }
    }

    private static Status Turn(TreeSearch tree, bool isAhead, long length, Action? onStep) =>
        tree.Advance(tree.Iterations + (isAhead ? Preference * length : length), onStep);
}
