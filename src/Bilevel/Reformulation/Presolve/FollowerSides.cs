using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>A lower and an upper bound, either of which may be infinite.</summary>
internal sealed record Interval(Number Lower, Number Upper)
{
    public static Interval Everything { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    public bool IsPoint => Lower.Value == Upper.Value;

    /// <summary>The lower bound for the sign 1, and the upper for -1: where sign * value is least.</summary>
    public Number End(double sign) => sign > 0 ? Lower : Upper;

    public Interval Without(double sign) =>
        sign > 0 ? this with { Lower = double.NegativeInfinity } : this with { Upper = double.PositiveInfinity };
}

/// <summary>
/// The sides of a follower's rows and bounds that get a multiplier.
/// <para>
/// A side that the follower's other sides imply, for every leader's choice within its bounds, can be left out of the
/// follower's problem without changing its feasible set, and so needs neither multiplier nor pair. Sides are dropped one
/// at a time, so two that imply each other never both go. The leader's rows imply nothing here: the follower does not see
/// them. Dropping narrows the choice among tied duals, so it is only for followers whose duals the leader does not use.
/// </para>
/// <para>Floating point only rules a side out of being dropped. Whether it is implied is decided in exact decimals.</para>
/// </summary>
internal sealed class FollowerSides(Level follower, Deadline deadline)
{
    private readonly Dictionary<int, Interval> rows = [];
    private readonly Dictionary<int, Interval> variables = [];

    private static ReadOnlySpan<int> Signs => [1, -1];

    public Interval Of(Row row) => rows.GetValueOrDefault(row.Index) ?? new(row.ExactLower, row.ExactUpper);

    public Interval Of(Variable variable) =>
        variables.GetValueOrDefault(variable.Index) ?? new(variable.ExactLower, variable.ExactUpper);

    /// <summary>The lower bound for the sign 1, and the upper for -1.</summary>
    public void Drop(Variable variable, double sign) => variables[variable.Index] = Of(variable).Without(sign);

    public void HoldAtZero(Variable variable) => variables[variable.Index] = new(0, 0);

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
            DropBoundsImpliedBy(row, 1);
            DropBoundsImpliedBy(row, -1);
        }
    }

    // Whether a sum of terms with sizes of this much in all is so far from zero that floating point has its sign right.
    private static bool IsClear(double sum, double size) => double.IsInfinity(sum) || Math.Abs(sum) > Tolerance.Tie * size;

    private static bool AreParallel(Term[] a, Term[] b)
    {
        for (int k = 0; k < a.Length && a.Length == b.Length; k++)
        {
            if (a[k].First != b[k].First || a[k].Coefficient * b[0].Coefficient != b[k].Coefficient * a[0].Coefficient)
            {
                return false;
            }
        }

        return a.Length == b.Length;
    }

    private Variable VariableOf(Term term) => follower.Model.Variables[term.First.Index];

    // The bound, among those that remain, at which sign * term is least.
    private Number BoundFor(Term term, int sign)
    {
        Variable variable = VariableOf(term);
        Interval? kept = variables.Count == 0 ? null : variables.GetValueOrDefault(variable.Index);
        return sign * term.Coefficient.Value > 0 ? kept?.Lower ?? variable.ExactLower : kept?.Upper ?? variable.ExactUpper;
    }

    // The least of sign * (row - limit) over the bounds, and the sizes of its terms.
    private (double Least, double Size) Least(Row row, int sign, Number limit)
    {
        double least = -limit.Value, size = Math.Abs(least);
        for (int k = 0; k < row.Body.Linear.Length && double.IsFinite(least); k++)
        {
            double part = row.Body.Linear[k].Coefficient.Value * BoundFor(row.Body.Linear[k], sign).Value;
            (least, size) = (least + part, size + Math.Abs(part));
        }

        return (sign * least, size);
    }

    private Number ExactLeast(Row row, int sign, Number limit)
    {
        Number least = -limit;
        foreach (Term term in row.Body.Linear)
        {
            least += term.Coefficient * BoundFor(term, sign);
        }

        return sign * least;
    }

    private void DropImpliedByBounds(Row row)
    {
        if (!Array.Exists(row.Body.Linear, term => VariableOf(term).Level == follower))
        {
            // The row restricts the leader, but the follower can do nothing about it.
            rows[row.Index] = Interval.Everything;
            return;
        }

        foreach (int sign in row.Lower == row.Upper ? [] : Signs)
        {
            Number limit = Of(row).End(sign);
            var (least, size) = Least(row, sign, limit);
            if ((IsClear(least, size) ? least : ExactLeast(row, sign, limit).Value) >= 0)
            {
                rows[row.Index] = Of(row).Without(sign);
            }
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

    // With a and b as the first coefficients, b * row = a * other.
    private void DropImpliedByParallel(Row row, Row other)
    {
        var (a, b) = (row.Body.Linear[0].Coefficient, other.Body.Linear[0].Coefficient);
        (a, b) = b.Value > 0 ? (a, b) : (-a, -b);
        foreach (int sign in Signs)
        {
            Number limit = Of(row).End(sign), given = Of(other).End(sign * a.Value);
            if (double.IsFinite(limit.Value) && sign * ((a * given) - (b * limit)).Value >= 0)
            {
                rows[row.Index] = Of(row).Without(sign);
            }
        }
    }

    // From sign * row <= sign * limit: a variable's other bound is implied if the row has no room left with it there. Only
    // bounds that the least activity does not use are dropped, so that stays what it is.
    private void DropBoundsImpliedBy(Row row, int sign)
    {
        Number limit = Of(row).End(-sign);
        Number? exactLeast = null;
        var (least, size) = Least(row, sign, limit);
        foreach (Term term in double.IsFinite(least) ? row.Body.Linear : [])
        {
            Variable variable = VariableOf(term);
            Number used = BoundFor(term, sign), other = BoundFor(term, -sign);
            if (variable.Level != follower || used.Value == other.Value || double.IsInfinity(other.Value))
            {
                continue;
            }

            double excess = least + (sign * term.Coefficient.Value * (other.Value - used.Value));
            if (!IsClear(excess, size + Math.Abs(term.Coefficient.Value * other.Value)))
            {
                excess = ((exactLeast ??= ExactLeast(row, sign, limit)) + (sign * term.Coefficient * (other - used))).Value;
            }

            if (excess >= 0)
            {
                Drop(variable, -sign * term.Coefficient.Value);
            }
        }
    }
}
