using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>The ways from the followers' replies to a point of the problem.</summary>
internal static class ReplyPoints
{
    /// <summary>Offers a plan with an oracle's optimal replies to it, if that looks better than the best point.</summary>
    public static void Offer(Problem problem, FollowerOracle oracle, double[] plan)
    {
        // A tolerance on the multipliers would let a follower take the dearer of two nearly equal replies.
        if (IsTurnedDown(reply => reply.HasTiedValues))
        {
            _ = IsTurnedDown(_ => true);
        }

        bool IsTurnedDown(Predicate<Reply> isInDoubt) =>
            ValueOf(problem, oracle.Point(plan)) is not null && oracle.Settle(isInDoubt) is null
            && ValueOf(problem, oracle.Point(plan)) is double value
            && !problem.Incumbent.Offer([.. oracle.Point(plan)], value, ray: null);
    }

    /// <summary>
    /// The program with some of the leader's variables, by quantity, at the nearest values that they can take, and the pairs
    /// fixed by the replies. Null if a follower sees another variable or has no optimum. While there is no point, a whole
    /// plan is offered with its replies.
    /// </summary>
    public static ComplementarityProgram? Restrict(Problem problem, Dictionary<int, double> fixings, Limits limits)
    {
        if (problem.Kkt.Pairs.Count == 0)
        {
            return null;
        }

        Levels levels = problem.Levels;
        PlanBox box = levels.Whole.Copy();
        foreach (var (quantity, value) in fixings)
        {
            int place = levels.PlaceOf(quantity);
            box.Fix(place, Math.Clamp(levels.IsInteger(place) ? Math.Round(value) : value, box.Lower[place], box.Upper[place]));
        }

        if (Array.Exists(levels.Parts, part => Array.Exists(part.Links, place => box.Lower[place] < box.Upper[place])))
        {
            return null;
        }

        using var oracle = new FollowerOracle(levels, limits);
        if (oracle.Ask(box.Lower) is not null)
        {
            return null;
        }

        // The restricted program finds the leader's favourite replies, but is one large LP.
        ComplementarityProgram rest = oracle.Restrict(problem.Program, box);
        if (problem.Incumbent.Best is null && box.Lower.AsSpan().SequenceEqual(box.Upper))
        {
            Offer(problem, oracle, box.Lower);
        }

        return rest;
    }

    // In the program's units. Null for a point that is of no use or in doubt, or whose objective drowns in terms that cancel.
    private static double? ValueOf(Problem problem, double[] point)
    {
        var (leader, program) = (problem.Model.Leader, problem.Program);
        var (objective, size) = problem.Kkt.ToPoint(point).Measure(leader.ObjectiveTerms);
        double value = leader.Sign * objective / program.Unit;
        bool isSharp = Tolerance.Zero * size / program.Unit <= (Tolerance.Objective * Math.Abs(value)) + program.Resolution;

        // Products that reduce to duals times limits are off by those duals times the rounding of the rows. That is no more than
        // in any other point unless they dwarf the followers' costs too, which are in the same sum.
        var (ofDuals, ofCosts) = (0.0, 0.0);
        foreach (var (column, coefficient) in problem.Kkt.Objective.Entries)
        {
            (problem.Kkt.Quantities[column].Role == Role.Variable ? ref ofCosts : ref ofDuals) +=
                Math.Abs(coefficient * point[column]);
        }

        isSharp &= Tolerance.Rounding * ofDuals <= (Tolerance.Verified * (1 + size)) + (Tolerance.Objective * ofCosts);
        bool isBetter = isSharp && value < problem.Incumbent.Value;
        return isBetter && problem.Levels.Admits(point) && !problem.Levels.IsInDoubt(point) ? value : null;
    }
}
