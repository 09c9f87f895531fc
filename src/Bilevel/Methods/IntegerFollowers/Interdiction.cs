using Bilevel.Modeling;
using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// An integer follower whose only link is that binaries of the leader switch some of its variables off, and whose other rows
/// never mind a variable that is switched off.
/// <para>
/// Take any reply r to the leader's most generous choice. Whatever the leader switches off, what is left of r is feasible, so an
/// optimal y has d'y &lt;= d'r - the sum of d_j r_j off_j(x) over the j with d_j &lt; 0 (Fischetti, Ljubić, Monaci and Sinnl
/// 2019).
/// </para>
/// </summary>
internal sealed class Interdiction : IDisposable
{
    // What is switched off at the point still fills the reply up, since a maximal one gives a stronger cut.
    private const double LeastShare = 1e-3;

    // Any reply gives a valid cut, so a good one will do.
    private const int NodesForReply = 3;

    private readonly IntegerFollower follower;
    private readonly ReplySolver solver;
    private readonly double[] generous, costs;
    private readonly Number[] exactCosts;

    // By the follower's variable: the binaries that switch it off, each when it is not at its generous value.
    private readonly List<int>[] switches;

    private Interdiction(IntegerFollower follower, double[] generous, List<int>[] switches, Limits limits)
    {
        (this.follower, this.generous, this.switches, solver) = (follower, generous, switches, new(follower.Level, limits));
        costs = solver.CostsAt(generous);
        var terms = follower.Level.ObjectiveTerms.Linear.ToDictionary(
            term => term.First.Index, term => follower.Level.Sign * term.Coefficient);
        exactCosts = [.. follower.Level.Variables.Select(variable => terms.GetValueOrDefault(variable.Index))];
    }

    /// <summary>Null if the follower is not of this kind.</summary>
    public static Interdiction? For(IntegerFollower follower, KktSystem kkt, Limits limits)
    {
        var (level, model) = (follower.Level, follower.Level.Model);
        double[] generous = Arrays.Filled(model.Variables.Count, double.NaN);
        List<int>[] switches = [.. level.Variables.Select(_ => new List<int>())];
        var rows = level.Rows.ToLookup(row => row.Body.Linear.Any(term => model.LevelOf(term.First) != level));
        foreach (Row row in rows[true])
        {
            Term[] own = Array.FindAll(row.Body.Linear, term => model.LevelOf(term.First) == level);
            Term[] leaders = Array.FindAll(row.Body.Linear, term => model.LevelOf(term.First) != level);
            if (own is not [Term y] || leaders is not [Term x] || !kkt.Quantities[x.First.Index].IsBinary
                || GenerousValue(row, y.Coefficient, x.Coefficient) is not double value || generous[x.First.Index] == 1 - value)
            {
                return null;
            }

            generous[x.First.Index] = value;
            switches[model.Variables[y.First.Index].IndexInLevel].Add(x.First.Index);
        }

        bool fits = follower.Rows.Length > 0 && follower.Prices.Length == 0
            && level.Variables.All(own => own.IsInteger && (!IsSwitched(own) || own.Lower == 0))
            && rows[false].All(row => row.Body.Linear.All(term =>
                !IsSwitched(model.Variables[term.First.Index])
                    || double.IsInfinity(term.Coefficient.Value > 0 ? row.Lower : row.Upper)));
        return fits ? new(follower, generous, switches, limits) : null;

        bool IsSwitched(Variable variable) => variable.Level == level && switches[variable.IndexInLevel].Count > 0;
    }

    /// <summary>The cut of a reply that is good at a point of the relaxation, as a row with an upper bound; or null.</summary>
    /// <param name="valueOf">By the model's variable.</param>
    public Quantity? CutAt(Func<int, double> valueOf)
    {
        double[] weighed = [.. costs.Select(
            (cost, own) => cost * Math.Max(LeastShare, 1 - switches[own].Sum(x => Math.Abs(valueOf(x) - generous[x]))))];
        if (solver.Guess(generous, weighed, NodesForReply) is not double[] reply)
        {
            return null;
        }

        Number limit = 0;
        Dictionary<int, Number> terms = [];
        foreach (Variable variable in follower.Level.Variables.Where(variable => costs[variable.IndexInLevel] != 0))
        {
            // Leaving a costly variable out can only help.
            int own = variable.IndexInLevel;
            Number cost = costs[own] > 0 && switches[own].Count > 0 ? 0 : exactCosts[own] * reply[own];
            terms[variable.Index] = exactCosts[own];
            limit += cost;
            foreach (int x in switches[own])
            {
                terms[x] = terms.GetValueOrDefault(x) + (generous[x] == 0 ? cost : -cost);
                limit -= generous[x] == 0 ? 0 : cost;
            }
        }

        return new(Role.Activity, 0, double.NegativeInfinity, limit,
            [.. from term in terms where term.Value != 0 select new Entry(term.Key, term.Value)]);
    }

    public void Dispose() => solver.Dispose();

    // For a row a y + b x that only limits y from above, to zero or more at one value of x and to zero at the other: the first.
    private static double? GenerousValue(Row row, Number a, Number b)
    {
        Number side = a.Value > 0 ? row.ExactUpper : row.ExactLower;
        if (double.IsFinite(a.Value > 0 ? row.Lower : row.Upper) || !double.IsFinite(side.Value))
        {
            return null;
        }

        var (atZero, atOne) = (Math.Floor((side / a).Value), Math.Floor(((side - b) / a).Value));
        return Math.Min(atZero, atOne) != 0 ? null : atZero >= atOne ? 0 : 1;
    }
}
