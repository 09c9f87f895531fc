using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>
/// The search of all points at which an integer follower's integers, links and prices have given values.
/// <para>
/// A limit on the follower's objective is rounded, and the leader takes what that leaves, which is much if two costs nearly tie.
/// But with those values given the follower is a linear program. Its optima are exactly the feasible points that bind wherever
/// one optimum has a reduced cost, so bounds say what the limit cannot, and the follower needs no more watching.
/// </para>
/// </summary>
internal static class OptimalFace
{
    /// <summary>Offers the best such point. Returns a bound on them all, or null if that leaves them open.</summary>
    /// <param name="outer">The search that has met a point with those values.</param>
    /// <param name="follower">Its links must be whole.</param>
    /// <param name="values">That point.</param>
    /// <param name="face">From <see cref="ReplySolver.OptimalFace"/>.</param>
    /// <param name="limits">For this search.</param>
    public static double? Search(TreeSearch outer, IntegerFollower follower, double[] values, Side[]? face, Limits limits)
    {
        if (face is null)
        {
            return double.PositiveInfinity;
        }

        ComplementarityProgram whole = outer.Choices.Program;
        ComplementarityProgram program = whole.Copy() with { IntegerFollowers = [.. whole.IntegerFollowers.Except([follower])] };
        Array.ForEach(follower.Discrete, variable => program.Narrow(variable, values[variable], values[variable]));
        Array.ForEach(face, side => program.Narrow(side.Quantity, side.Value, side.Value));
        var search = new TreeSearch(
            program, outer.Incumbent, limits, new() { Off = outer.Settings.Off, IterationLimit = outer.Settings.IterationLimit });
        Status status = search.Run();
        limits.Deadline.ThrowIfPassed();
        return status is Status.Limit or Status.Unproven ? null : search.Bound;
    }
}
