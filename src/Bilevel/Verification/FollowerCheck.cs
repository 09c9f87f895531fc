using Bilevel.Lp;
using Bilevel.Modeling;

namespace Bilevel.Verification;

/// <summary>
/// Whether one follower is optimal at a point that meets its constraints.
/// <para>
/// The follower's problem is restated in steps from the point: minimise cost'step with each variable and each row moving
/// no further than its room to either bound. Room within the margin counts as none. The reply is optimal if no step gains,
/// and duals are optimal if they leave no duality gap: the sum of each multiplier times the room on its side. A convex
/// follower is optimal exactly where its tangents at the point are, so those stand for its products.
/// </para>
/// </summary>
internal sealed class FollowerCheck
{
    private readonly Level follower;
    private readonly Point point;
    private readonly ErrorMargin margin;
    private readonly LinearProgram steps;
    private readonly double[] costMagnitudes;

    /// <param name="follower">The follower.</param>
    /// <param name="point">Where it stands.</param>
    /// <param name="margin">What counts as zero.</param>
    /// <param name="ray">If given, the costs are their slopes along it, against which the slopes of duals can be checked.</param>
    public FollowerCheck(Level follower, Point point, ErrorMargin margin, Point? ray = null)
    {
        (this.follower, this.point, this.margin) = (follower, point, margin);
        steps = new(OwnColumns());
        costMagnitudes = new double[steps.Columns];
        SetRoom();
        SetCosts(ray);
        WeighDefinitions();
    }

    /// <summary>Checks duals, given by the model's rows. Must come before <see cref="CheckReply"/>, which rescales.</summary>
    public string? CheckDuals(double[] duals)
    {
        double[] reduced = [.. steps.Cost];
        double[] magnitudes = [.. costMagnitudes];
        double gap = 0;
        double scale = 0;
        for (int row = 0; row < steps.Rows; row++)
        {
            double multiplier = reduced[steps.Columns + row] = follower.Sign * duals[follower.Rows[row].Index];
            ReadOnlySpan<int> columns = steps.Matrix.ColumnsOf(row);
            ReadOnlySpan<double> values = steps.Matrix.ValuesOf(row);
            for (int k = 0; k < columns.Length && multiplier != 0; k++)
            {
                reduced[columns[k]] -= multiplier * values[k];
                magnitudes[columns[k]] += Math.Abs(multiplier * values[k]);
            }
        }

        var (worst, worstShare) = (-1, 0.0);
        for (int variable = 0; variable < steps.Size; variable++)
        {
            bool isColumn = variable < steps.Columns;
            double multiplier = margin.Clean(reduced[variable], isColumn ? magnitudes[variable] : 0);
            double share = multiplier == 0 ? 0 : -multiplier * (multiplier > 0 ? steps.Lower : steps.Upper)[variable];
            gap += share;
            scale += isColumn ? costMagnitudes[variable] * Math.Abs(ValueOf(variable)) : 0;
            (worst, worstShare) = share <= worstShare ? (worst, worstShare) : (variable, share);
        }

        if (margin.Clean(gap, scale) == 0)
        {
            return null;
        }

        return $"The duals of follower '{follower.Name}' are not optimal: " + (worst < steps.Columns
            ? $"they leave '{follower.Variables[worst].Name}' a reason to move."
            : $"row '{follower.Rows[worst - steps.Columns].Name}' has a dual but does not bind on that side.");
    }

    /// <summary>Solves the follower again, and describes a better reply if there is one.</summary>
    /// <param name="references">One of each of its sets of <see cref="Potentials"/>, which no step needs to move.</param>
    /// <param name="deadline">When to give up.</param>
    public string? CheckReply(IEnumerable<Variable> references, Deadline deadline)
    {
        foreach (Variable reference in references)
        {
            steps.Lower[reference.IndexInLevel] = steps.Upper[reference.IndexInLevel] = 0;
        }

        double[] reply = new double[steps.Columns];
        for (int column = 0; column < reply.Length; column++)
        {
            reply[column] = ValueOf(column);
        }

        Scaling.Apply(steps, deadline, reply);
        Scaling.NormaliseCosts(steps);
        using var lp = new CheckedLp(steps, new(deadline));
        if (Engines.IsLarge(steps))
        {
            lp.SetBasis(Basis());
        }

        if (lp.Solve() == LpStatus.Optimal && Gain(lp.Values, reply, Tolerance.Primal) == 0)
        {
            return null;
        }

        // Floating point does not reject a reply alone.
        if (lp.SolveExactly(needsBound: true) == LpStatus.Unbounded)
        {
            if (Gain(lp.Ray, new double[reply.Length], 0) > 0)
            {
                return Replies.Unbounded(follower);
            }

            // The ray is a tie. Any other direction that gains does so nearby too.
            for (int column = 0; column < steps.Columns; column++)
            {
                double reach = 1 + (Math.Abs(reply[column]) / steps.Scales.Units[column]);
                (steps.Lower[column], steps.Upper[column]) =
                    (Math.Max(steps.Lower[column], -reach), Math.Min(steps.Upper[column], reach));
            }

            lp.SolveExactly(needsBound: true);
        }

        return Gain(lp.Values, reply, 0) is > 0 and double gain ? DescribeBetterReply(gain, lp.Values) : null;
    }

    // At a vertex, what has room on both sides is the basis. Squares keep more than that off their bounds, and would crowd it.
    private bool[] Basis()
    {
        bool[] isBasic = [.. Enumerable.Range(0, steps.Size).Select(own => steps.Lower[own] < 0 && steps.Upper[own] > 0)];
        foreach (Term square in follower.ObjectiveTerms.Products.Where(term => term.First == term.Second))
        {
            if (follower.Model.Variables[square.First.Index] is var own && own.Level == follower)
            {
                isBasic[own.IndexInLevel] = false;
            }
        }

        return isBasic;
    }

    // What a scaled step from a reply gains, or 0 if that is within the margin.
    private double Gain(double[] step, double[] reply, double negligible)
    {
        double gain = -steps.Scales.CostUnit * Kernel.Dot(steps.Cost, step), scale = 0;
        for (int column = 0; column < steps.Columns; column++)
        {
            // Only what moves counts, or a large cost that cannot be avoided would hide a real gain.
            double length = Math.Abs(step[column]), unit = steps.Scales.Units[column];
            scale += length > negligible ? costMagnitudes[column] * (Math.Abs(reply[column]) + (unit * length)) : 0;
        }

        return scale > 0 && gain > margin.Relative * scale ? gain : 0;
    }

    private double ValueOf(int column) => point.Values[follower.Variables[column].Index];

    private string DescribeBetterReply(double gain, double[] step) => Replies.Better(follower, point, gain,
    [
        .. from column in Enumerable.Range(0, steps.Columns)
           where step[column] != 0
           select (follower.Variables[column], ValueOf(column) + (steps.Scales.Units[column] * step[column])),
    ]);

    private SparseMatrix OwnColumns()
    {
        IReadOnlyList<Variable> variables = follower.Model.Variables;
        Term[][] rows = [.. follower.Rows.Select(row =>
            (row.Body.Products.Length == 0 ? row.Body : Polynomial.Adopt(PartsOfGradient(row.Body))).Linear)];
        int count = 0;
        foreach (Term[] row in rows)
        {
            foreach (ref readonly Term term in row.AsSpan())
            {
                count += variables[term.First.Index].Level == follower ? 1 : 0;
            }
        }

        var matrix = new SparseRows(count);
        foreach (Term[] row in rows)
        {
            foreach (ref readonly Term term in row.AsSpan())
            {
                if (variables[term.First.Index] is var variable && variable.Level == follower)
                {
                    matrix.Add(variable.IndexInLevel, term.Coefficient.Value);
                }
            }

            matrix.EndRow();
        }

        return matrix.Build(follower.Variables.Count);
    }

    private void SetRoom()
    {
        for (int column = 0; column < steps.Columns; column++)
        {
            Variable variable = follower.Variables[column];
            Set(column, ValueOf(column), Math.Abs(ValueOf(column)), variable.Lower, variable.Upper);
        }

        for (int row = 0; row < steps.Rows; row++)
        {
            var (value, magnitude) = point.Measure(follower.Rows[row].Body);
            Set(steps.Columns + row, value, magnitude, follower.Rows[row].Lower, follower.Rows[row].Upper);
        }

        void Set(int variable, double value, double magnitude, double lower, double upper)
        {
            steps.Lower[variable] = Math.Min(0, margin.Clean(lower - value, magnitude));
            steps.Upper[variable] = Math.Max(0, margin.Clean(upper - value, magnitude));
        }
    }

    private void SetCosts(Point? ray)
    {
        Model model = follower.Model;
        foreach (Term term in follower.ObjectiveTerms.Terms)
        {
            Add(term, term.First, term.Second);
            Add(term, term.Second, term.First);
        }

        for (int column = 0; column < steps.Columns; column++)
        {
            steps.Cost[column] = Math.Abs(steps.Cost[column]) > margin.Relative * costMagnitudes[column] ? steps.Cost[column] : 0;
        }

        void Add(Term term, Symbol own, Symbol price)
        {
            if (own != Symbol.One && model.LevelOf(own) == follower)
            {
                int column = model.Variables[own.Index].IndexInLevel;
                double cost =
                    follower.Sign * term.Coefficient.Value * (ray is null ? point[price] : term.IsProduct ? ray[price] : 0);
                steps.Cost[column] += cost;
                costMagnitudes[column] += Math.Abs(cost);
            }
        }
    }

    // The terms of a row that defines a part of the objective are costs too, and their errors count as those of costs do.
    private void WeighDefinitions()
    {
        IReadOnlyList<Variable> variables = follower.Model.Variables;
        foreach (Polynomial body in follower.Rows.Select(row => row.Body).Where(body => body.Products.Any(IsCurved)))
        {
            double price = (
                from term in body.Linear
                let name = variables[term.First.Index]
                where name.Level == follower && name is { Lower: double.NegativeInfinity, Upper: double.PositiveInfinity }
                    && steps.Cost[name.IndexInLevel] != 0
                select Math.Abs(steps.Cost[name.IndexInLevel] / term.Coefficient.Value)).DefaultIfEmpty().Min();
            foreach (Term part in PartsOfGradient(body).Where(part => variables[part.First.Index].Level == follower))
            {
                costMagnitudes[variables[part.First.Index].IndexInLevel] += price * Math.Abs(part.Coefficient.Value);
            }
        }

        bool IsCurved(Term product) => !product.Factors.Any(factor => ModelRules.IsBinary(variables[factor.Index]));
    }

    private Term[] PartsOfGradient(Polynomial sum) =>
    [
        .. sum.Linear,
        .. sum.Products.Select(term => new Term(term.Coefficient.Value * point[term.Second], term.First)),
        .. sum.Products.Select(term => new Term(term.Coefficient.Value * point[term.First], term.Second)),
    ];
}
