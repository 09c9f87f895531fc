namespace Bilevel.Search;

/// <summary>All that is done at one node before a decision: propagate, solve and probe until nothing more follows.</summary>
internal sealed class Evaluation(
    TreeSearch search, Master master, Subproblem subproblem, Probing probing, PseudoCosts pseudoCosts)
{
    // Rows can push each other's bounds a step at a time for ever.
    private const int MostPasses = 4;

    private readonly RowPropagation[] propagations =
        search.Settings.Uses(Technique.RowPropagation) ? RowPropagation.For(search.Choices, master, subproblem) : [];

    /// <summary>The subproblems solved.</summary>
    public long Iterations { get; private set; }

    /// <summary>Raises the path's bound. Returns a violated nogood if the node is closed.</summary>
    public Nogood? Run(TreePath path)
    {
        bool isSolved = false;
        int passes = 0;
        while (true)
        {
            if (master.Propagate() is Nogood violated)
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
                if (SolvePrimal(path) is Nogood nogood)
                {
                    return Keep(nogood);
                }

                isSolved = true;
                if (TightensFollower() || probing.RunPrimal())
                {
                    continue;
                }
            }

            Nogood? ray = subproblem.SolveDual();
            if (ray is not null || !probing.RunDual())
            {
                return Keep(ray);
            }
        }
    }

    private Nogood? SolvePrimal(TreePath path)
    {
        if (Iterations++ == 0)
        {
            subproblem.StartRoot(search.Settings.OnSlowRoot);
        }

        double cutoff = search.Incumbent.Cutoff;
        Nogood? nogood = subproblem.SolvePrimal(cutoff);
        double bound = nogood is not null ? cutoff : subproblem.Bound;
        pseudoCosts.Observe(bound - path.Bound);
        path.Bound = nogood is null ? Math.Max(path.Bound, bound) : path.Bound;
        return nogood;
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
        (master.Trail.Level == 0 || search.Settings.IsLeaderFirst) && search.Settings.Uses(Technique.PrimalDualInequality)
            && subproblem.TightenFollower();

    private Nogood? Keep(Nogood? nogood)
    {
        if (nogood is not null)
        {
            master.Add(nogood, keep: true);
        }

        return nogood;
    }
}
