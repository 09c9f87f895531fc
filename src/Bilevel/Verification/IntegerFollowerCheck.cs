using Bilevel.Modeling;
using Bilevel.Reformulation;

namespace Bilevel.Verification;

/// <summary>
/// Whether an integer follower is optimal at a point that meets its constraints. It is solved again from the start.
/// </summary>
internal sealed class IntegerFollowerCheck(Level follower, Relaxation relax, ErrorMargin margin)
{
    /// <summary>Describes a better reply, if there is one.</summary>
    public string? CheckReply(Point point, Deadline deadline)
    {
        double[] values = [.. follower.Model.Variables.Select(
            variable =>
                variable.IsIntegerUnder(relax) ? Math.Round(point.Values[variable.Index]) : point.Values[variable.Index])];
        using var solver = new ReplySolver(follower, new(deadline));
        if (!solver.TryImprove(values, out double[]? better))
        {
            return Replies.Unbounded(follower);
        }

        double[] costs = solver.CostsAt(values);
        var (gain, error, changes) = Compare(values, costs, better);
        if (gain > error + Rounding(values, costs, changes))
        {
            return Replies.Better(follower, point, gain, changes);
        }

        // Values from elsewhere were found with tolerances of their own.
        return margin == ErrorMargin.Strict && solver.LosesNearTie(values)
            ? $"Follower '{follower.Name}' has a reply that is cheaper by less than floating point can tell."
            : null;
    }

    /// <summary>
    /// A reply is only known to stay optimal along a ray on which the follower's problem and its objective stay.
    /// </summary>
    public string? CheckRay(Point ray)
    {
        IEnumerable<Variable> priced = follower.ObjectiveTerms.Products
            .SelectMany(term => term.Factors, (_, symbol) => follower.Model.Variables[symbol.Index]);
        var (slope, size) = ray.Measure(
            new(0, [.. follower.ObjectiveTerms.Linear.Where(term => follower.Model.LevelOf(term.First) == follower)], []));
        Variable? moving =
            IntegerFollower.LinksOf(follower).Concat(priced).Concat(margin.Clean(slope, size) == 0 ? [] : follower.Variables)
            .FirstOrDefault(variable => ray.Values[variable.Index] != 0);
        return moving is null
            ? null
            : $"The relaxation is unbounded in '{moving.Name}', and the replies of the integer follower '{follower.Name}' "
                + "cannot be followed that far. Give that variable bounds.";
    }

    // Only what moves counts, or a penalty that cannot be avoided would hide a real gain.
    private (double Gain, double Error, List<(Variable, double)> Changes) Compare(
        double[] values, double[] costs, double[]? reply)
    {
        double gain = 0, error = 0;
        List<(Variable, double)> changes = [];
        foreach (var (variable, cost, value) in follower.Variables.Zip(costs, reply ?? []))
        {
            double move = values[variable.Index] - value, size = Math.Abs(values[variable.Index]) + Math.Abs(value);
            if (Math.Abs(move) > Tolerance.Tie * size)
            {
                // Whole numbers are not rounded, so next to nothing is allowed for them.
                gain += cost * move;
                error += Math.Abs(cost) * Math.Min(Math.Abs(move), (variable.IsInteger ? Tolerance.Tie : margin.Relative) * size);
                changes.Add((variable, value));
            }
        }

        return (gain, error, changes);
    }

    // A search holds the objective to a reply's value by a rounded limit, and continuous variables take up what that leaves. So
    // one of them may be off by the margin of a typical value: the largest of them or one unit, but no more than its range.
    private double Rounding(double[] values, double[] costs, List<(Variable Variable, double Value)> changes)
    {
        double typical = follower.Variables.Max(own => own.IsInteger ? 1 : Math.Max(1, Math.Abs(values[own.Index])));
        return margin.Relative * (
            from own in changes.Select(change => change.Variable)
            where !own.IsInteger && costs[own.IndexInLevel] != 0
            select Math.Abs(costs[own.IndexInLevel]) * Math.Min(typical, own.Upper - own.Lower)).DefaultIfEmpty().Min();
    }
}
