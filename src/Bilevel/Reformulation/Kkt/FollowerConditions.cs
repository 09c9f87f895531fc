using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// Adds the optimality conditions of continuous followers to a KKT system.
/// <para>
/// A follower minimises s(c + Qx)'y, with s = 1 or -1 by its sense, subject to L &lt;= Hx + Jy &lt;= U and l &lt;= y &lt;= u.
/// It is optimal exactly where there are multipliers p with
/// </para>
/// <code>
///   p_i &gt; 0 only if row i is at L_i,    p_i &lt; 0 only if it is at U_i,    and for g = s(c + Qx) - J'p:
///   g_j &gt; 0 only if y_j = l_j,          g_j &lt; 0 only if y_j = u_j.
/// </code>
/// <para>
/// Each "only if" is a pair. An equality has a free multiplier and no pair; a ranged row has one multiplier for each side.
/// For a boxed y_j, g_j is the difference of two non-negative numbers: the stationarity row holds g_j plus a multiplier of
/// the upper bound. The dual of row i, in the follower's own sense, is s p_i.
/// </para>
/// <para>With convex squares in the objective, c + Qx stands for its gradient, which also holds y.</para>
/// </summary>
/// <param name="model">The model.</param>
/// <param name="kkt">Its system, which has the variables and rows already.</param>
/// <param name="multipliers">By row: where the columns of its multipliers are noted.</param>
/// <param name="deadline">When to give up.</param>
internal sealed class FollowerConditions(Model model, KktSystem kkt, List<int>?[] multipliers, Deadline deadline)
{
    // By follower's variable: the terms of g_j, and its constant s c_j, which goes into the bound of the stationarity row.
    private readonly List<Entry>?[] gradients = new List<Entry>?[model.Variables.Count];
    private readonly Real[] costs = new Real[model.Variables.Count];

    public void Add(Level follower, int index, FollowerSides sides)
    {
        foreach (Variable variable in follower.Variables)
        {
            gradients[variable.Index] = [];
        }

        foreach (Term term in follower.ObjectiveTerms.Linear)
        {
            costs[term.First.Index] = follower.Sign * term.Coefficient;
        }

        foreach (Term term in follower.ObjectiveTerms.Products)
        {
            bool isSquare = term.First == term.Second;
            gradients[term.First.Index]?.Add(new(term.Second.Index, follower.Sign * (isSquare ? 2 : 1) * term.Coefficient));
            (isSquare ? null : gradients[term.Second.Index])?.Add(new(term.First.Index, follower.Sign * term.Coefficient));
        }

        foreach (Row row in follower.Rows)
        {
            deadline.ThrowIfPassed();
            List<int> columns = multipliers[row.Index] = AddMultipliers(row, sides.Of(row), index);
            foreach (Entry entry in kkt.Quantities[kkt.QuantityOfRow(row.Index)].Terms!)
            {
                for (int k = 0; k < columns.Count && gradients[entry.Column] is List<Entry> gradient; k++)
                {
                    gradient.Add(new(columns[k], -entry.Coefficient));
                }
            }
        }

        foreach (Variable variable in follower.Variables)
        {
            AddStationarity(variable.Index, sides.Of(variable), gradients[variable.Index]!, -costs[variable.Index], index);
        }
    }

    private List<int> AddMultipliers(Row row, Interval sides, int follower)
    {
        if (sides.IsPoint)
        {
            return [kkt.Add(new(Role.Multiplier, row.Index, double.NegativeInfinity, double.PositiveInfinity))];
        }

        List<int> columns = [];
        AddSide(sides.Lower, 0, double.PositiveInfinity);
        AddSide(sides.Upper, double.NegativeInfinity, 0);
        return columns;

        void AddSide(Real bound, double lower, double upper)
        {
            if (double.IsFinite(bound.Value))
            {
                columns.Add(kkt.Add(new(Role.Multiplier, row.Index, lower, upper)));
                kkt.Pairs.Add(new(new(kkt.QuantityOfRow(row.Index), bound), new(columns[^1], 0), follower));
            }
        }
    }

    // `zero` is the value of the row at which g_j vanishes.
    private void AddStationarity(int variable, Interval sides, List<Entry> gradient, Real zero, int follower)
    {
        if (sides.IsPoint)
        {
            return;
        }

        var (hasLower, hasUpper) = (double.IsFinite(sides.Lower.Value), double.IsFinite(sides.Upper.Value));
        if (hasLower && hasUpper)
        {
            gradient.Add(new(kkt.Add(new(Role.BoundMultiplier, variable, 0, double.PositiveInfinity)), 1));
            kkt.Pairs.Add(new(new(variable, sides.Upper), new(gradient[^1].Column, 0), follower));
        }

        Real lower = hasUpper && !hasLower ? double.NegativeInfinity : zero;
        int row = kkt.Add(new(Role.Stationarity, variable, lower, hasLower ? double.PositiveInfinity : zero, [.. gradient]));
        if (hasLower || hasUpper)
        {
            kkt.Pairs.Add(new(new(variable, hasLower ? sides.Lower : sides.Upper), new(row, zero), follower));
        }
    }
}
