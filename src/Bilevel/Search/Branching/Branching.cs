using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>
/// Picks the literal to try next.
/// <para>
/// Of the violated pairs it takes the one with the largest share of the duality gap, weighted by the square root of the rise
/// in objective that is expected from its primal side and by its activity. Where the multiplier bears on the objective, as
/// a price does, its rise counts too. Of the fractional columns it takes the one with the largest product of the rises in its
/// two branches. A rise is estimated from the probe and the pseudo-costs.
/// </para>
/// <para>
/// The multiplier's side goes first. Say that zero multipliers for the pairs a, b and c leave the dual block infeasible, so
/// that one of three primal sides must hold. In either order each of those is searched with zero multipliers for the pairs
/// before it. But in this order c is refuted first, mostly by a nogood that names neither a nor b, and then a and b are
/// searched with a zero multiplier for c as well. Only until there is a point does the primal side go first, to find one.
/// </para>
/// <para>
/// Pairs come before integers, unless the leader is to go first: then its integers are fixed, fractional or not, until the
/// primal-dual inequality settles the follower.
/// </para>
/// </summary>
internal sealed class Branching(TreeSearch search, Trail trail, Subproblem subproblem, Probing probing)
{
    // A probe sees only the first dual step of a branch; the pseudo-costs make up some of the rest.
    private const double PseudoCostShare = 0.3;
    private const double LeastRise = 1e-9;

    // A pair that is in every recent nogood counts so many times more than one that is in none.
    private const double ActivityWeight = 10;

    private readonly Choices choices = search.Choices;

    public PseudoCosts PseudoCosts { get; } = new(search.Choices.CountWithActivities);

    public ConflictScores ConflictScores { get; } = new(search.Choices.CountWithActivities);

    /// <summary>Whether a branch's objective counts, beside the duality gap and the order of the columns.</summary>
    private bool UsesRises => search.Settings.Uses(Technique.ObjectiveInBranching);

    /// <summary>Whether there is a decision to make: false if the point meets every pair and is whole where it must be.</summary>
    public bool Choose(out Literal decision)
    {
        if (!search.Settings.IsLeaderFirst)
        {
            return ChoosePair(out decision) || ChooseFractional(out decision);
        }

        if (ChooseFractional(out decision))
        {
            return true;
        }

        bool isViolated = ChoosePair(out decision);
        decision = OpenLink() is >= 0 and int link ? Literal.AtLeast(link, trail.LowerOf(link) + 1) : decision;
        return isViolated;
    }

    /// <summary>How far a literal moves the point; 0 in a dual block, where that does not bear on the objective.</summary>
    public double Distance(Literal literal)
    {
        Restriction asked = choices.RestrictionOf(literal);
        BlockState block = subproblem.Blocks[asked.Block];
        return block.IsDual ? 0 : block.Distance(asked.Variable, double.IsFinite(asked.Lower) ? asked.Lower : asked.Upper);
    }

    private double Rise(Literal literal) =>
        UsesRises
            ? LeastRise + probing.Gains[literal.Code] + (PseudoCostShare * PseudoCosts.Rate(literal) * Distance(literal))
            : 1;

    private bool ChoosePair(out Literal decision)
    {
        decision = default;
        double highest = 0;
        double activityWeight = search.Settings.Uses(Technique.ConflictScores) ? ActivityWeight : 0;
        bool dives = double.IsInfinity(search.Incumbent.Cutoff) || !search.Settings.Uses(Technique.MultiplierFirst);
        Disjunction[] pairs = choices.Program.Pairs;
        for (int pair = 0; pair < pairs.Length; pair++)
        {
            double share = pairs[pair].Weight * subproblem.Distance(pairs[pair].Dual) * subproblem.Distance(pairs[pair].Primal);
            if (share > 0 && trail.IsOpen(pair))
            {
                Literal primal = Literal.PrimalSide(pair), dual = primal.Negation;
                bool isDual = subproblem.Blocks[pairs[pair].Dual.Block].IsDual;
                double score = share * Math.Sqrt(Rise(primal) * (isDual ? 1 : Rise(dual)))
                    * (1 + (activityWeight * ConflictScores.Of(pair)));
                (decision, highest) = score > highest ? (isDual && dives ? primal : dual, score) : (decision, highest);
            }
        }

        return highest > 0;
    }

    private bool ChooseFractional(out Literal decision)
    {
        decision = default;
        double highest = 0;
        for (int choice = choices.PairCount; choice < choices.Count; choice++)
        {
            IntegerColumn column = choices.IntegerOf(choice);
            Literal down = Literal.AtMost(choice, Math.Floor(subproblem.IntegerValue(column))), up = down.Negation;
            if (subproblem.Blocks[column.Block].Fraction(column) > 0 && !trail.IsFalse(down) && !trail.IsFalse(up))
            {
                double score = Rise(down) * Rise(up);
                (decision, highest) = score > highest ? (Rise(down) < Rise(up) ? down : up, score) : (decision, highest);
            }
        }

        return highest > 0;
    }

    // An open integer of the follower's rows: the first that the point has above its lower bound, or else the first, or -1.
    private int OpenLink()
    {
        int first = -1;
        foreach (int index in choices.Program.Follower!.IntegerLinks)
        {
            int choice = choices.PairCount + index;
            if (subproblem.IntegerValue(choices.IntegerOf(choice)) > trail.LowerOf(choice) + 0.5)
            {
                return choice;
            }

            first = first < 0 && trail.IsOpen(choice) ? choice : first;
        }

        return first;
    }
}
