using Bilevel.Modeling;
using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>
/// What a better reply says of an integer follower, min d'y subject to Ax + By &lt;= b. Lower sides are alike.
/// <para>
/// <b>By its value</b> (Xu and Wang 2014). Wherever a reply r is feasible, an optimal y is no worse. So these cannot all hold:
/// A_i x &lt;= b_i - B_i r for each row, and d'y &gt; d'r.
/// </para>
/// <para>
/// <b>By its direction</b> (Wang and Xu 2017). If a whole step s has d's &lt; 0, then y + s must not be feasible. So these
/// cannot all hold: A_i x + B_i y &lt;= b_i - B_i s for each row that s takes towards its side, and likewise for the bounds. A
/// short step touches few rows, which makes a short nogood.
/// </para>
/// </summary>
internal sealed class ReplyNogoods
{
    private readonly IntegerFollower follower;
    private readonly Choices choices;
    private readonly IReadOnlyList<Variable> own;

    // By the follower's variable: its entries in the follower's rows, if it may take part in a step.
    private readonly List<(Row Row, double Value)>?[] columns;

    public ReplyNogoods(IntegerFollower follower, Choices choices)
    {
        (this.follower, this.choices, own) = (follower, choices, follower.Level.Variables);
        columns = [.. own.Select(variable =>
            variable.IsInteger && follower.IsFree(variable.Index) && follower.Prices.Length == 0
                ? new List<(Row, double)>()
                : null)];
        foreach (Row row in follower.Level.Rows)
        {
            foreach (Term term in row.Body.Linear)
            {
                if (follower.Level.Model.Variables[term.First.Index] is var variable && variable.Level == follower.Level)
                {
                    columns[variable.IndexInLevel]?.Add((row, term.Coefficient.Value));
                    columns[variable.IndexInLevel] = follower.WholeRows.Contains(row) ? columns[variable.IndexInLevel] : null;
                }
            }
        }
    }

    /// <summary>Those of the steps that change one variable by one.</summary>
    public IEnumerable<Literal[]> OfUnitSteps(double[] costs) =>
        from variable in own
        where columns[variable.IndexInLevel] is not null && costs[variable.IndexInLevel] != 0
        select OfStep([(variable, -Math.Sign(costs[variable.IndexInLevel]))]);

    /// <summary>The nogood of a reply's value, which rules out the point. The objective's literal is its last.</summary>
    /// <param name="values">By the model's variable: the point.</param>
    /// <param name="reply">By the follower's variable.</param>
    /// <param name="costs">The same, at the point.</param>
    /// <param name="blur">How far the reply's value may be off, as a share of the sizes of its terms.</param>
    /// <param name="fixesLinks">Whether it speaks of this very choice of the leader, and not of its activities.</param>
    public Literal[] OfValue(double[] values, double[] reply, double[] costs, double blur, bool fixesLinks)
    {
        List<Literal> literals = Fixings(values, fixesLinks ? follower.Links.Select(link => link.Index) : []);
        foreach (var (row, terms, leaders, activity) in fixesLinks ? [] : follower.Rows)
        {
            var (taken, size) = Measure(terms, term => reply[follower.Level.Model.Variables[term.First.Index].IndexInLevel]);
            var (given, _) = Measure(leaders, term => values[term.First.Index]);

            double slack = Tolerance.Rounding * size;
            Add(literals, activity, given, row.Upper - taken + slack, isUpper: true);
            Add(literals, activity, given, row.Lower - taken - slack, isUpper: false);
        }

        double value = costs.Zip(reply, (cost, level) => cost * level).Sum();
        double error = blur * Kernel.SizeOfDot(costs, reply);
        Activity objective = follower.Objective;
        double steps = choices.StepsOf(objective.Quantity, objective.Scale * (objective.IsWhole ? value : value + error));
        double limit = objective.IsWhole ? Math.Round(steps) : Math.Floor(steps);
        return [.. Strongest(literals), Literal.AtLeast(choices.ChoiceOf(objective.Quantity), limit + 1)];
    }

    /// <summary>The nogood of a short part of the step from the point to a better reply; null if there is no such step.</summary>
    public Literal[]? OfDirection(double[] values, double[] reply, double[] costs)
    {
        List<(Variable Variable, double Length)> step = [.. from variable in own
            let length = reply[variable.IndexInLevel] - values[variable.Index]
            where length != 0
            select (variable, length)];
        if (step.Exists(part => columns[part.Variable.IndexInLevel] is null))
        {
            return null;
        }

        // By row: its value at the end of the step.
        Dictionary<Row, double> ends = [];
        foreach (var (row, change) in Changes(step))
        {
            ends[row] = Measure(row.Body.Linear, term => values[term.First.Index]).Value + change;
        }

        double gain = -step.Sum(part => costs[part.Variable.IndexInLevel] * part.Length);
        double least = Tolerance.Negligible * step.Sum(part => Math.Abs(costs[part.Variable.IndexInLevel] * part.Length));
        for (bool isShorter = true; isShorter;)
        {
            isShorter = false;
            for (int k = 0; k < step.Count; k++)
            {
                // Takes back all of one variable's change, or else half of it.
                var (variable, length) = step[k];
                foreach (double back in (double[])[length, Math.Truncate(length / 2)])
                {
                    List<(Row Row, double Value)> column = columns[variable.IndexInLevel]!;
                    if (back != 0 && gain + (costs[variable.IndexInLevel] * back) > least
                        && column.TrueForAll(entry => ends[entry.Row] - (entry.Value * back) is var end && entry.Row.Lower <= end
                        && end <= entry.Row.Upper))
                    {
                        column.ForEach(entry => ends[entry.Row] -= entry.Value * back);
                        (gain, step[k], isShorter) =
                            (gain + (costs[variable.IndexInLevel] * back), (variable, length - back), true);
                        break;
                    }
                }
            }
        }

        return OfStep(step.FindAll(part => part.Length != 0));
    }

    /// <summary>The literals that hold the prices, and some other integers, at their values.</summary>
    public List<Literal> Fixings(double[] values, IEnumerable<int> others) =>
        [.. follower.Prices.Union(others).Where(follower.IsFree)
            .SelectMany(link => choices.Fix(choices.ChoiceOf(link), values[link]))];

    private static (double Value, double Size) Measure(Term[] terms, Func<Term, double> valueOf)
    {
        double sum = 0, size = 0;
        foreach (Term term in terms)
        {
            double part = term.Coefficient.Value * valueOf(term);
            (sum, size) = (sum + part, size + Math.Abs(part));
        }

        return (sum, size);
    }

    private static IEnumerable<Literal> Strongest(List<Literal> literals) =>
        literals.OrderByDescending(literal => literal.Value).DistinctBy(literal => literal.Code);

    private Dictionary<Row, double> Changes(List<(Variable Variable, double Length)> step)
    {
        Dictionary<Row, double> changes = [];
        step.ForEach(part => columns[part.Variable.IndexInLevel]!.ForEach(
            entry => changes[entry.Row] = changes.GetValueOrDefault(entry.Row) + (entry.Value * part.Length)));
        return changes;
    }

    private Literal[] OfStep(List<(Variable Variable, double Length)> step)
    {
        List<Literal> literals = [];
        foreach (var (variable, length) in step)
        {
            AddRoom(variable.Index, variable.ExactLower, variable.ExactUpper, length);
        }

        foreach (var (row, change) in Changes(step))
        {
            AddRoom(follower.Level.Model.Variables.Count + row.Index, row.ExactLower, row.ExactUpper, change);
        }

        return [.. literals];

        void AddRoom(int quantity, Number lower, Number upper, double change)
        {
            if (change != 0 && double.IsFinite((change > 0 ? upper : lower).Value))
            {
                int choice = choices.ChoiceOf(quantity);
                literals.Add(change > 0
                    ? Literal.AtMost(choice, Rational.Floor(Exact.Of(upper)).ToDouble() - change)
                    : Literal.AtLeast(choice, -Rational.Floor(-Exact.Of(lower)).ToDouble() - change));
            }
        }
    }

    // The literal that the leader's terms of a row are at most, or at least, a limit. The reply is feasible at their given value,
    // whatever rounding says. Beside a big-M the limit is a tiny share of a step, so its noise is only relative.
    private void Add(List<Literal> literals, Activity activity, double given, double limit, bool isUpper)
    {
        if (double.IsFinite(limit))
        {
            int way = isUpper == activity.Scale > 0 ? 1 : -1, choice = choices.ChoiceOf(activity.Quantity);
            var (own, most) = (StepsTo(given), StepsTo(limit));
            double steps = activity.IsWhole
                ? Math.Max(Math.Round(own), Math.Floor(most + (1e3 * Tolerance.Rounding * Math.Abs(most))))
                : Math.Floor(Math.Max(own, most) + 2);
            literals.Add(way > 0 ? Literal.AtMost(choice, steps) : Literal.AtLeast(choice, -steps));

            double StepsTo(double value) => way * choices.StepsOf(activity.Quantity, activity.Scale * value);
        }
    }
}
