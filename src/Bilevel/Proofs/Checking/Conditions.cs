using Bilevel.Modeling;

namespace Bilevel.Proofs.Checking;

/// <summary>
/// The model and its followers' KKT conditions in rational numbers, numbered as docs/certificates.md says.
/// <para>
/// The N variables and rows are the quantities 0 to N - 1. Quantity c of a follower has a multiplier a_c &gt;= 0 for its
/// lower bound and b_c &lt;= 0 for its upper bound, each in a pair with that bound. The follower, which minimises
/// s(c + Qx)'y over rows Hx + Jy, is optimal exactly where all pairs hold and, for each of its variables j,
/// </para>
/// <code>  a_j + b_j = s(c + Qx)_j - sum over its rows i of J_ij (a_i + b_i).</code>
/// </summary>
internal sealed class Conditions
{
    private readonly int constraintCount;

    public Conditions(Model model, Relaxation relax)
    {
        (Model, constraintCount) = (model, model.Variables.Count + model.Rows.Count);
        Quantities.AddRange(model.Variables.Select(variable => Column(variable, variable.IsIntegerUnder(relax))));
        HasEmptyInteger = Quantities.Exists(variable => variable.Bounds.Lower > variable.Bounds.Upper);
        Quantities.AddRange(model.Rows.Select(row => RowOf(row.Body, new(Exact.Of(row.ExactLower), Exact.Of(row.ExactUpper)))));
        Quantities.AddRange(Enumerable.Repeat(new ExactQuantity(new(0, 0)), 2 * constraintCount));
        Pairs.AddRange(new ExactPair?[2 * constraintCount]);
        Term[] goal = Array.ConvertAll(
            model.Leader.ObjectiveTerms.Terms, term => term with { Coefficient = term.Coefficient * model.Leader.Sign });
        Quantities.Add(RowOf(Polynomial.Of(goal), Bounds.Free));
        foreach (Level follower in model.Followers)
        {
            AddOptimality(follower);
        }
    }

    public Model Model { get; }

    public List<ExactQuantity> Quantities { get; } = [];

    /// <summary>
    /// Pair 2c is that of the lower bound of quantity c and 2c + 1 that of the upper; null where there is none.
    /// </summary>
    public List<ExactPair?> Pairs { get; } = [];

    /// <summary>Whether an integer variable has no whole number within its bounds. No other bounds can cross.</summary>
    public bool HasEmptyInteger { get; }

    /// <summary>The quantity that the leader minimises.</summary>
    public int Objective => 3 * constraintCount;

    public int QuantityOfRow(int row) => Model.Variables.Count + row;

    /// <summary>The multiplier a_c; b_c is the next quantity.</summary>
    public int MultiplierOf(int quantity) => constraintCount + (2 * quantity);

    private static ExactQuantity Column(Variable variable, bool isInteger)
    {
        var (lower, upper) = (Exact.Of(variable.ExactLower), Exact.Of(variable.ExactUpper));
        return new(isInteger ? new(-Rational.Floor(-lower), Rational.Floor(upper)) : new(lower, upper), IsInteger: isInteger);
    }

    private static ExactQuantity RowOf(Polynomial body, Bounds bounds) => body.IsPlain
        ? new(bounds, new(Exact.Of(body.Constant), body.Linear.Select(term => (term.First.Index, Exact.Of(term.Coefficient)))))
        : new(bounds, Pending: body);

    private void AddOptimality(Level follower)
    {
        Dictionary<int, List<(int, Rational)>> gradients = follower.Variables.ToDictionary(
            variable => variable.Index, _ => new List<(int, Rational)>());
        foreach (Term term in follower.ObjectiveTerms.Products)
        {
            var (own, price) = Model.LevelOf(term.First) == follower ? (term.First, term.Second) : (term.Second, term.First);
            gradients[own.Index].Add((price.Index, follower.Sign * Exact.Of(term.Coefficient)));
        }

        foreach (int row in follower.Rows.Select(row => QuantityOfRow(row.Index)))
        {
            foreach (int multiplier in AddMultipliers(row))
            {
                foreach (var (column, value) in Quantities[row].Form!.Terms)
                {
                    gradients.GetValueOrDefault(column)?.Add((multiplier, -value));
                }
            }
        }

        var costs = follower.ObjectiveTerms.Linear.ToDictionary(term => term.First.Index, term => Exact.Of(term.Coefficient));
        foreach (int variable in follower.Variables.Select(variable => variable.Index))
        {
            // Stationarity defines the first multiplier that the variable has, or else a_j, which is then held at 0.
            List<int> multipliers = AddMultipliers(variable);
            int defined = multipliers.FirstOrDefault(MultiplierOf(variable));
            gradients[variable].AddRange(multipliers.Skip(1).Select(other => (other, (Rational)(-1))));
            Rational cost = follower.Sign * costs.GetValueOrDefault(variable);
            Quantities[defined] = Quantities[defined] with { Form = new(cost, gradients[variable]) };
        }
    }

    // Frees the multipliers that a quantity's bounds call for, and returns them.
    private List<int> AddMultipliers(int quantity)
    {
        var (bounds, first) = (Quantities[quantity].Bounds, MultiplierOf(quantity));
        if (bounds.IsFixed)
        {
            Quantities[first] = new(Bounds.Free);
            return [first];
        }

        List<int> multipliers = [];
        Add(0, bounds.Lower, Bounds.Free with { Lower = 0 });
        Add(1, bounds.Upper, Bounds.Free with { Upper = 0 });
        return multipliers;

        void Add(int side, Rational bound, Bounds signs)
        {
            if (!bound.IsInfinity)
            {
                Quantities[first + side] = new(signs);
                Pairs[(2 * quantity) + side] = new(new(quantity, bound), new(first + side, 0));
                multipliers.Add(first + side);
            }
        }
    }
}
