using Bilevel.Modeling;
using Fractions;
using Known = System.Collections.Generic.Dictionary<Bilevel.Modeling.Symbol, Fractions.Fraction>;

namespace Bilevel.Tests.Oracle;

/// <summary>The worst of the followers' optimal replies and duals at a known decision, by <see cref="Enumeration"/>.</summary>
internal static class WorstTies
{
    /// <summary>The pessimistic optimum of a model with an integer leader; null if there is none.</summary>
    public static Fraction? Optimum(Model model) =>
        model.Leader.Sign * Enumeration.IntegerValues(model.Leader.Variables, []).Min(known => Value(model, known, 0));

    /// <summary>
    /// The worst objective, as one to minimise. Null if it is infinite, or if a tie breaks a row by more than the slack.
    /// </summary>
    public static Fraction? Value(Model model, Known decision, Fraction slack) =>
        Highest(model, decision, model.Leader.ObjectiveTerms, model.Leader.Sign) is { IsInfinity: false } worst
        && model.Leader.Rows.All(row => Holds(model, decision, row.Body, 1, Affine.Exact(row.ExactUpper) + slack)
            && Holds(model, decision, row.Body, -1, slack - Affine.Exact(row.ExactLower)))
            ? worst
            : null;

    /// <summary>The greatest value of sign times a sum over the optimal replies and duals; null if there are none.</summary>
    public static Fraction? Highest(Model model, Known decision, Polynomial sum, int sign)
    {
        var free = new Model();
        var levels = model.Followers.ToDictionary(level => level, level => free.AddFollower(level.Name));
        levels[model.Leader] = free.Leader;
        foreach (Variable own in model.Variables)
        {
            levels[own.Level].Declare(own.Name, own.ExactLower, own.ExactUpper, own.IsInteger);
        }

        foreach (Row row in model.Rows)
        {
            _ = row.Level.IsLeader
                ? free.Leader.AddRow(row.Name, Polynomial.Zero, 0, 0)
                : levels[row.Level].AddRow(row.Name, row.Body, row.ExactLower, row.ExactUpper);
        }

        model.Followers.ToList().ForEach(level => levels[level].SetObjective(level.Sense, level.ObjectiveTerms));
        free.Leader.SetObjective(sign > 0 ? Sense.Maximize : Sense.Minimize, sum);
        return Enumeration.Least(free, decision) is { IsPositiveInfinity: false } least ? -least : null;
    }

    /// <summary>A solution's decision. A value that is a short fraction but for rounding is taken to be that.</summary>
    public static Known DecisionOf(Solution solution) => solution.Model.Leader.Variables.ToDictionary(
        variable => Symbol.OfVariable(variable.Index),
        variable => Enumerable.Range(1, 5000).Select(below => new Fraction((long)Math.Round(below * solution[variable]), below))
            .FirstOrDefault(
                near => Math.Abs(near.ToDouble() - solution[variable]) < 1e-12, Fraction.FromDouble(solution[variable])));

    private static bool Holds(Model model, Known decision, Polynomial sum, int sign, Fraction most) =>
        most.IsPositiveInfinity || Highest(model, decision, sum, sign) <= most;
}
