using Bilevel.Modeling;
using Fractions;

namespace Bilevel.Tests.Oracle;

/// <summary>
/// The linear conditions of a model once some values are known. A follower that optimises c'y has the dual d_i on row a_i
/// and the reduced cost c_j - sum_i a_ij d_i on y_j. Times the sign that makes it minimise, each is a multiplier that may be
/// positive only where its row or variable is at the lower bound, and negative only at the upper.
/// With squares, c is the gradient.
/// </summary>
internal sealed class Conditions(IReadOnlyDictionary<Symbol, Fraction> known)
{
    private readonly Dictionary<Symbol, int> activities = [];

    public List<(Affine Form, Interval Interval)> Forms { get; } = [];

    /// <summary>The numbers of the forms of each inequality and its multiplier, where it is open whether it is active.</summary>
    public List<(int Activity, int Multiplier)> Pairs { get; } = [];

    public int Add(Affine form, Interval interval)
    {
        Forms.Add((form, interval));
        return Forms.Count - 1;
    }

    /// <summary>Adds the bounds of the variables, as the next forms in their order, and then the rows.</summary>
    public Conditions Require(IEnumerable<Variable> variables, IEnumerable<Row> rows)
    {
        foreach (Variable variable in variables)
        {
            Symbol symbol = Symbol.OfVariable(variable.Index);
            activities[symbol] = Add(new Affine(known).Add(1, symbol), Interval.Of(variable.ExactLower, variable.ExactUpper));
        }

        foreach (Row row in rows)
        {
            activities[Symbol.OfDual(row.Index)] = Add(Affine.Of(row.Body, known), Interval.Of(row.ExactLower, row.ExactUpper));
        }

        return this;
    }

    /// <summary>Adds the multipliers of a follower whose variables and rows are already required.</summary>
    public Conditions RequireMultipliers(Level follower)
    {
        foreach (Row row in follower.Rows)
        {
            AddMultiplier(Symbol.OfDual(row.Index), new Affine(known).Add(follower.Sign, Symbol.OfDual(row.Index)));
        }

        foreach (Symbol own in follower.Variables.Select(variable => Symbol.OfVariable(variable.Index)))
        {
            AddMultiplier(own, ReducedCost(follower, own));
        }

        return this;
    }

    private Affine ReducedCost(Level follower, Symbol own)
    {
        Affine cost = new(known);
        foreach (Term term in follower.ObjectiveTerms.Terms.Where(term => term.First == own || term.Second == own))
        {
            int power = term.First == term.Second ? 2 : 1;
            cost.Add(power * follower.Sign * Affine.Exact(term.Coefficient), term.First == own ? term.Second : term.First);
        }

        foreach (Row row in follower.Rows)
        {
            // A switch is known.
            foreach (Term term in row.Body.Terms.Where(term => term.First == own || term.Second == own))
            {
                Fraction factor = term.IsProduct ? known[term.First == own ? term.Second : term.First] : 1;
                cost.Add(-follower.Sign * factor * Affine.Exact(term.Coefficient), Symbol.OfDual(row.Index));
            }
        }

        return cost;
    }

    private void AddMultiplier(Symbol owner, Affine multiplier)
    {
        var (activity, bounds) = Forms[activities[owner]];
        bool isKnown = activity.Terms.Count == 0;
        Interval signs = new(
            CanReach(bounds.Upper) ? Fraction.NegativeInfinity : 0, CanReach(bounds.Lower) ? Fraction.PositiveInfinity : 0);
        int form = Add(multiplier, signs);
        if (!isKnown && !bounds.IsPoint && !signs.IsPoint)
        {
            Pairs.Add((activities[owner], form));
        }

        bool CanReach(Fraction bound) => isKnown ? activity.Constant == bound : !bound.IsInfinity;
    }
}
