using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>What the integer followers say of the point of a node.</summary>
internal enum Objection
{
    None,

    /// <summary>The master has learnt something, so the node must be evaluated again.</summary>
    Learnt,

    /// <summary>There is a literal to decide.</summary>
    Branch,

    /// <summary>
    /// A reply is not optimal, and no branch would rule the point out. The node keeps its bound and is given up.
    /// </summary>
    Stuck,
}

/// <summary>
/// Holds one worker to the optimality of the integer followers. At a point that meets all else, each follower is solved. A better
/// reply gives <see cref="ReplyNogoods"/>, all of whose literals hold at the point. They are decided one by one until the master
/// implies that the last is false, and so the search goes through the ways in which that reply can fail.
/// <para>The nogoods are kept, since one that a later point breaks spares a solve.</para>
/// </summary>
internal sealed class ReplyRule : IDisposable
{
    private const int MostKept = 2000;

    // Along a ray, or if continuous variables answer a continuous link, each reply may rule out next to nothing.
    private const int MostEndlessReplies = 500;

    private const int MostLinksMoved = 20;
    private const double Nudge = 1e-5;

    // Beyond this, a double does not hold a literal and its negation apart.
    private const double LargestLimit = 4e15;

    private readonly TreeSearch search;
    private readonly Choices choices;
    private readonly Master master;
    private readonly Subproblem subproblem;
    private readonly Probing probing;
    private readonly Limits limits;
    private readonly (IntegerFollower Follower, ReplySolver Solver, ReplyNogoods Nogoods)[] followers;
    private readonly List<Literal[]> kept = [];
    private Literal[]? current;
    private int endlessReplies;

    public ReplyRule(TreeSearch search, Master master, Subproblem subproblem, Probing probing, Limits limits)
    {
        (this.search, choices, this.master, this.subproblem, this.probing, this.limits) =
            (search, search.Choices, master, subproblem, probing, limits);
        IntegerFollower[] all = choices.Program.IntegerFollowers;
        followers = Array.ConvertAll(
            all, one => (one, new ReplySolver(one.Level, limits.Share(all.Length)), new ReplyNogoods(one, choices)));
        double[] zeros = new double[all[0].Level.Model.Variables.Count];
        foreach (var (_, solver, nogoods) in search.Settings.Uses(Technique.Directions) ? followers : [])
        {
            kept.AddRange(nogoods.OfUnitSteps(solver.CostsAt(zeros)));
        }

        kept.ForEach(literals => master.AddPermanent(new([.. literals])));
    }

    /// <param name="isCandidate">Whether the point meets every pair and is whole.</param>
    /// <param name="decision">Replaced if there is a branch.</param>
    public Objection Examine(bool isCandidate, ref Literal decision)
    {
        if (current is null || !IsBroken(current))
        {
            current = isCandidate ? MostBroken() : null;
            if (current is null && isCandidate && AskFollowers(out current) is not Objection.Branch and var objection)
            {
                return objection;
            }
        }

        return current is null ? Objection.None : Pursue(current, ref decision);
    }

    /// <summary>
    /// For a point that would be given up: has an <see cref="OptimalFace"/> searched, and rules out the point's integers.
    /// </summary>
    /// <param name="decision">Replaced if there is a branch.</param>
    public Objection Settle(ref Literal decision)
    {
        var candidate = new Candidate(choices.Program, subproblem.Blocks);
        double[] values = candidate.Point();
        if (Array.Exists(followers, one => one.Follower.ContinuousLink is not null)
            || (candidate.IsUnbounded && ++endlessReplies > MostEndlessReplies))
        {
            return Objection.Stuck;
        }

        // The search of one follower's face comes here again for the others.
        var (follower, solver, nogoods) =
            followers is [var only] ? only : followers.MaxBy(one => one.Solver.LosesNearTie(values));
        if (OptimalFace.Search(search, follower, values, solver.OptimalFace(values), limits) is not double bound)
        {
            return Objection.Stuck;
        }

        subproblem.NotePruned(bound);
        current = [.. nogoods.Fixings(values, follower.Discrete)];
        return Keep([], current) ? Pursue(current, ref decision) : Objection.Stuck;
    }

    public void Dispose() => Array.ForEach(followers, one => one.Solver.Dispose());

    private static void Enter(IntegerFollower follower, double[] reply, double[] point)
    {
        foreach (var (variable, value) in follower.Level.Variables.Zip(reply))
        {
            point[variable.Index] = value;
        }
    }

    // How many steps the point is short of the literal's negation.
    private double Depth(Literal literal)
    {
        IntegerColumn column = choices.IntegerOf(literal.Choice);
        double excess = subproblem.IntegerValue(column) - column.Widened(literal.Limit);
        return (literal.IsLowerBound ? excess : -excess) + 1;
    }

    // The point must be clear of each negation by more than the LP can tell, or a branch would not move it.
    private bool IsBroken(Literal[] literals)
    {
        foreach (Literal literal in literals)
        {
            double least = Math.Max(0.5, 4 * Tolerance.Primal / choices.IntegerOf(literal.Choice).Step);
            if (!master.Trail.IsTrue(literal) && (master.Trail.IsFalse(literal) || Depth(literal) < least))
            {
                return false;
            }
        }

        return true;
    }

    private int OpenIn(Literal[] literals) => literals.Count(literal => !master.Trail.IsTrue(literal));

    private Literal[]? MostBroken()
    {
        var (best, fewest) = (-1, int.MaxValue);
        for (int index = 0; index < kept.Count; index++)
        {
            if (IsBroken(kept[index]) && OpenIn(kept[index]) is var open && open <= fewest)
            {
                (best, fewest) = (index, open);
            }
        }

        return best < 0 ? null : kept[best];
    }

    private Objection Pursue(Literal[] literals, ref Literal decision)
    {
        Literal[] open = Array.FindAll(literals, literal => !master.Trail.IsTrue(literal));
        if (open.Length <= 1)
        {
            master.Add(new([.. literals]), keep: true);
            return Objection.Learnt;
        }

        bool isShorter = false;
        Array.ForEach(open, literal => isShorter |= probing.Refutes(literal.Negation));
        decision = open.MaxBy(literal => probing.Gains[literal.Negation.Code]);
        return isShorter ? Objection.Learnt : Objection.Branch;
    }

    private Objection AskFollowers(out Literal[]? broken)
    {
        var candidate = new Candidate(choices.Program, subproblem.Blocks);
        double[] values = candidate.Point(), replied = [.. values];
        List<Literal[]> found = [];
        bool isOptimal = true;
        broken = null;
        foreach (var (follower, solver, nogoods) in followers)
        {
            if (!solver.TryImprove(values, out double[]? better))
            {
                // Its rays do not depend on the right-hand sides.
                broken = [.. nogoods.Fixings(values, [])];
                return Objection.Branch;
            }

            double[] costs = solver.CostsAt(values);
            double[] reply = better ?? [.. follower.Level.Variables.Select(own => values[own.Index])];

            // An objective that is already held to the reply's value is above it by no more than that limit's rounding. If the
            // verifier finds even that too much, the reply is still a point.
            Literal[]? ofValue = better is null && !candidate.IsUnbounded
                ? null
                : nogoods.OfValue(values, reply, costs, solver.Blur, fixesLinks: false);
            if (ofValue is null || master.Trail.IsFalse(ofValue[^1]))
            {
                Enter(follower, reply, replied);
                continue;
            }

            bool isEndless = candidate.IsUnbounded
                || (follower.ContinuousLink is not null && follower.Level.Variables.Any(own => !own.IsInteger));
            if (!isEndless || ++endlessReplies <= MostEndlessReplies)
            {
                bool hasDirection = better is not null && search.Settings.Uses(Technique.Directions)
                    && Keep(found, nogoods.OfDirection(values, reply, costs));

                // An activity may be on the wrong side of its literal, or too near for a branch to move it. A whole link cannot.
                bool isWorthBranching = follower.ContinuousLink is not null || candidate.IsUnbounded || IsBroken(ofValue);
                if (!(isWorthBranching && Keep(found, ofValue)) && !hasDirection)
                {
                    Keep(found, follower.ContinuousLink is null
                        ? nogoods.OfValue(values, reply, costs, solver.Blur, fixesLinks: true)
                        : NogoodsNearby(follower, solver, nogoods, values).FirstOrDefault());
                }
            }

            isOptimal &= better is null;
            Enter(follower, reply, replied);
        }

        if ((candidate.IsUnbounded || !replied.SequenceEqual(values))
            && choices.Program.ObjectiveIfAllowed(replied) is double value)
        {
            search.Incumbent.Offer(replied, value, ray: null);
        }

        broken = found.MinBy(OpenIn);
        return broken is not null ? Objection.Branch : isOptimal ? Objection.None : Objection.Stuck;
    }

    // The node may hold only what lies just beyond the point, where the point's own reply is not feasible. The replies from there
    // may still rule the point out.
    private IEnumerable<Literal[]> NogoodsNearby(
        IntegerFollower follower, ReplySolver solver, ReplyNogoods nogoods, double[] values)
    {
        double[] costs = solver.CostsAt(values);
        foreach (Variable link in follower.Links.Where(link => !link.IsInteger).Take(MostLinksMoved))
        {
            foreach (int sign in (int[])[1, -1])
            {
                double[] near = [.. values];
                near[link.Index] += sign * Nudge * Math.Max(1, Math.Abs(near[link.Index]));
                if (solver.Guess(near, costs, nodes: int.MaxValue) is double[] reply
                    && nogoods.OfValue(near, reply, costs, solver.Blur, fixesLinks: false) is var literals
                    && !Array.Exists(literals, master.Trail.IsFalse)
                    && (subproblem.Bound == double.NegativeInfinity || IsBroken(literals)))
                {
                    yield return literals;
                }
            }
        }
    }

    // False if the nogood cannot rule out the point.
    private bool Keep(List<Literal[]> found, Literal[]? literals)
    {
        if (literals is null || Array.Exists(literals, one => !(Math.Abs(one.Value) < LargestLimit) || master.Trail.IsFalse(one)))
        {
            return false;
        }

        found.Add(literals);
        kept.RemoveRange(0, kept.Count >= MostKept ? MostKept / 2 : 0);
        kept.Add(literals);
        master.Add(new([.. literals]), keep: true);
        return true;
    }
}
