namespace Bilevel.Search;

/// <summary>All that is done at one node before a decision: propagate, solve and probe until nothing more follows.</summary>
internal sealed class Evaluation(
    TreeSearch search, Master master, Subproblem subproblem, Probing probing, PseudoCosts pseudoCosts)
{
    // Rows can push each other's bounds a step at a time for ever.
    private const int MostPasses = 4;

    private readonly RowPropagation[] propagations =
        search.Uses(Lever.RowPropagation) ? RowPropagation.For(search.Choices, master, subproblem) : [];

    /// <summary>The subproblems solved.</summary>
    public long Iterations { get; private set; }

    /// <summary>Raises the path's bound. Returns a violated cut if the node is closed.</summary>
    public Cut? Run(TreePath path)
    {
        bool isSolved = false;
        int passes = 0;
        while (true)
        {
            if (master.Propagate() is Cut violated)
            {
                return violated;
            }

            if (passes < MostPasses && subproblem.NeedsPrimalSolve() && PropagatesRows())
            {
                passes++;
                continue;
            }

            if (!isSolved || subproblem.NeedsPrimalSolve())
            {
                if (SolvePrimal(path) is Cut cut)
                {
                    return Keep(cut);
                }

                isSolved = true;
                if (TightensFollower() || probing.RunPrimal())
                {
                    continue;
                }
            }

            Cut? ray = subproblem.SolvePriced();
            if (ray is not null || !probing.RunPriced())
            {
                return Keep(ray);
            }
        }
    }

    private Cut? SolvePrimal(TreePath path)
    {
        Iterations++;
        double cutoff = search.Incumbent.Cutoff;
        Cut? cut = subproblem.SolvePrimal(cutoff);
        double bound = cut is not null ? cutoff : subproblem.Bound;
        pseudoCosts.Observe(bound - path.Bound);
        path.Bound = cut is null ? Math.Max(path.Bound, bound) : path.Bound;
        return cut;
    }

    private bool PropagatesRows()
    {
        bool hasFound = false;
        foreach (RowPropagation propagation in propagations)
        {
            hasFound |= propagation.Run();
        }

        return hasFound;
    }

    // Below the root the inequality only pays while the leader's integers are being fixed.
    private bool TightensFollower() =>
        (master.Trail.Level == 0 || search.IsLeaderFirst) && search.Uses(Lever.PrimalDualInequality)
            && subproblem.TightenFollower();

    private Cut? Keep(Cut? cut)
    {
        if (cut is not null)
        {
            master.Add(cut, keep: true);
        }

        return cut;
    }
}
