using Bilevel.Modeling;
using Bilevel.Simplex;

namespace Bilevel.Reformulation;

/// <summary>A lower and an upper bound, either of which may be infinite.</summary>
internal sealed record Interval(double Lower, double Upper)
{
    public static Interval Everything { get; } = new(double.NegativeInfinity, double.PositiveInfinity);
}

/// <summary>
/// The sides of a follower's rows and bounds that get a multiplier.
/// <para>
/// A side that the follower's other sides imply, for every leader's choice within its bounds, can be left out of the
/// follower's problem without changing its feasible set, and so needs neither multiplier nor pair. Sides are dropped one
/// at a time, so two that imply each other never both go. The leader's rows imply nothing here: the follower does not see
/// them. Dropping narrows the choice among tied duals, so it is only for followers whose duals the leader does not use.
/// </para>
/// </summary>
internal sealed class FollowerSides(Level follower, Deadline deadline)
{
    private readonly Dictionary<int, Interval> rows = [];
    private readonly Dictionary<int, Interval> variables = [];

    public Interval Of(Row row) => rows.GetValueOrDefault(row.Index) ?? new(row.Lower, row.Upper);

    public Interval Of(Variable variable) => variables.GetValueOrDefault(variable.Index) ?? new(variable.Lower, variable.Upper);

    public void DropImplied()
    {
        Dictionary<int, List<Row>> byPattern = [];
        foreach (Row row in follower.Rows)
        {
            deadline.ThrowIfPassed();
            DropImpliedByBounds(row);
            DropParallel(row, byPattern);
        }

        foreach (Row row in follower.Rows)
        {
            deadline.ThrowIfPassed();
            DropBoundsImpliedBy(row, 1, Of(row).Upper);
            DropBoundsImpliedBy(row, -1, -Of(row).Lower);
        }
    }

    private static bool AreParallel(Term[] a, Term[] b)
    {
        for (int k = 0; k < a.Length && a.Length == b.Length; k++)
        {
            if (a[k].First != b[k].First
                || a[k].Coefficient.Value * b[0].Coefficient.Value != b[k].Coefficient.Value * a[0].Coefficient.Value)
            {
                return false;
            }
        }

        return a.Length == b.Length;
    }

    private Variable VariableOf(Term term) => follower.Model.Variables[term.First.Index];

    // The least of sign * term within the bounds that remain.
    private double Least(Term term, double sign)
    {
        Variable variable = VariableOf(term);
        Interval? kept = variables.Count == 0 ? null : variables.GetValueOrDefault(variable.Index);
        double coefficient = sign * term.Coefficient.Value;
        return coefficient * (coefficient > 0 ? kept?.Lower ?? variable.Lower : kept?.Upper ?? variable.Upper);
    }

    private double Least(Row row, double sign)
    {
        double least = 0;
        for (int k = 0; k < row.Body.Linear.Length && double.IsFinite(least); k++)
        {
            least += Least(row.Body.Linear[k], sign);
        }

        return least;
    }

    private void DropImpliedByBounds(Row row)
    {
        if (!Array.Exists(row.Body.Linear, term => VariableOf(term).Level == follower))
        {
            // The row restricts the leader, but the follower can do nothing about it.
            rows[row.Index] = Interval.Everything;
        }
        else if (row.Lower != row.Upper)
        {
            rows[row.Index] = new(
                Least(row, 1) >= row.Lower ? double.NegativeInfinity : row.Lower,
                -Least(row, -1) <= row.Upper ? double.PositiveInfinity : row.Upper);
        }
    }

    private void DropParallel(Row row, Dictionary<int, List<Row>> byPattern)
    {
        Term[] terms = row.Body.Linear;
        if (terms.Length == 0)
        {
            return;
        }

        int pattern = 0;
        foreach (Term term in terms)
        {
            float ratio = (float)(term.Coefficient.Value / terms[0].Coefficient.Value);
            pattern = (((pattern * 31) + term.First.Code) * 31) + BitConverter.SingleToInt32Bits(ratio);
        }

        List<Row> alike = byPattern.GetValueOrDefault(pattern) ?? (byPattern[pattern] = []);
        foreach (Row other in alike)
        {
            if (AreParallel(terms, other.Body.Linear))
            {
                DropImpliedByParallel(row, other);
                DropImpliedByParallel(other, row);
            }
        }

        alike.RemoveAll(other => Of(other) == Interval.Everything);
        alike.Add(row);
    }

    private void DropImpliedByParallel(Row row, Row other)
    {
        double ratio = row.Body.Linear[0].Coefficient.Value / other.Body.Linear[0].Coefficient.Value;
        var (a, b) = (ratio * Of(other).Lower, ratio * Of(other).Upper);
        var (lower, upper) = Of(row);
        rows[row.Index] = new(
            Math.Min(a, b) >= lower ? double.NegativeInfinity : lower, Math.Max(a, b) <= upper ? double.PositiveInfinity : upper);
    }

    // From sign * row <= limit. Only bounds that the least activity does not use are dropped, so it stays what it is.
    private void DropBoundsImpliedBy(Row row, double sign, double limit)
    {
        double room = limit - Least(row, sign);
        foreach (Term term in double.IsFinite(room) ? row.Body.Linear : [])
        {
            Variable variable = VariableOf(term);
            Interval bounds = Of(variable);
            double coefficient = sign * term.Coefficient.Value;
            double width = bounds.Upper - bounds.Lower;
            if (variable.Level == follower && width > 0 && room <= Math.Abs(coefficient) * width)
            {
                variables[variable.Index] = coefficient > 0
                    ? bounds with { Upper = double.PositiveInfinity }
                    : bounds with { Lower = double.NegativeInfinity };
            }
        }
    }
}
