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
        double gain = 0, scale = Rounding(values, costs);
        List<(Variable, double)> changes = [];
        foreach (var (variable, cost, value) in follower.Variables.Zip(costs, better ?? [])
            .Where(own => own.Third != values[own.First.Index]))
        {
            // Whole numbers are not rounded, so next to nothing is allowed for them.
            gain += cost * (values[variable.Index] - value);
            scale += Math.Abs(cost) * (Math.Abs(values[variable.Index]) + Math.Abs(value)) * (variable.IsInteger
                ? Tolerance.Tie
                : margin.Relative);
            changes.Add((variable, value));
        }

        return gain > scale ? Replies.Better(follower, point, gain, changes) : null;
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

    // A search holds the objective to a reply's value by a rounded limit, and continuous variables take up what that leaves.
    private double Rounding(double[] values, double[] costs)
    {
        double size = 0, width = 0;
        foreach (var (variable, cost) in follower.Variables.Zip(costs))
        {
            size += Math.Abs(cost * values[variable.Index]);
            width += Math.Abs(cost) * (variable.Upper - variable.Lower is var range && double.IsFinite(range) ? range : 1e5);
        }

        bool hasContinuous = follower.Variables.Any(variable => !variable.IsInteger && costs[variable.IndexInLevel] != 0);
        return hasContinuous ? (4 * Tolerance.Tie * size) + (4 * Tolerance.Rounding * width) : 0;
    }
}
