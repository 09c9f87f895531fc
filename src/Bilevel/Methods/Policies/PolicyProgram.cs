using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// The relaxation of a model with a <see cref="Timeline"/>, tightened by products of the followers' stationarity with the state.
/// <para>
/// A policy D turns the shares f_t of each period into a direction D f_t that keeps the equalities. At a KKT point the cost of
/// these directions is the sum of y * normal'direction over the inequalities, and an inequality with y > 0 is tight. So with h
/// as the least of normal'direction where it is tight,
/// </para>
/// <code>
///   sum over t of cost_t'D f_t  >=  sum over the inequalities of h y.
/// </code>
/// <para>
/// This cut is linear, and joins the prices to the quantities. It says, for example, that no plant would gain by copying the
/// schedule of another. The same D serves all periods, so a ramp's direction is D times a change that the ramps limit.
/// </para>
/// <para>
/// The best policy is among the duals of this LP. For each chosen column and each share it has the column's stationarity times
/// the share, summed over the periods (Sherali and Adams 1990), in which the products are the moments of the
/// <see cref="FaceCone"/>s. So that part does not grow with the number of periods.
/// </para>
/// </summary>
internal sealed class PolicyProgram
{
    // How far the moment of an equality typically moves, in the units of its multipliers.
    private const double MomentSize = 3;

    // For each share: with a face or an equality, and with a cost that differs from that of the first period.
    private const long BytesPerMoment = 1500, BytesPerCost = 100;

    private readonly PolicyScope scope;
    private readonly Timeline timeline;
    private readonly JointRelaxation whole;
    private readonly Deadline deadline;
    private readonly FaceCone[] cones;

    // By share: the chosen places that follow it, each with the row of their product.
    private readonly (int Place, int Row)[][] products;

    public PolicyProgram(PolicyScope scope, Deadline deadline)
    {
        (this.scope, timeline, whole, this.deadline) = (scope, scope.Timeline, scope.Whole, deadline);
        ProgramBuilder program = whole.Write();
        cones = [.. timeline.Faces.Select(face =>
        {
            deadline.ThrowIfPassed();
            return new FaceCone(face, scope, program);
        })];
        products = new (int, int)[scope.State.Shares.Length][];
        foreach (MeritOrder order in scope.Orders)
        {
            deadline.ThrowIfPassed();
            int[] places = [.. Enumerable.Range(0, timeline.ChosenCount).Where(place => scope.FollowedBy(place).Contains(order))];
            Array.ForEach(order.Shares, share => products[share] = AddProducts(share, places, program));
        }

        (Program, Sizes, Starts) = (program.Build(), program.Sizes, program.Starts);
    }

    /// <summary>Its first columns and rows are those of the <see cref="JointRelaxation"/>.</summary>
    public LinearProgram Program { get; }

    /// <inheritdoc cref="ProgramBuilder.Sizes"/>
    public double[] Sizes { get; }

    /// <summary>By column: the relaxation's optimum with its true products, which miss only the faces' own equations.</summary>
    public double[] Starts { get; }

    /// <summary>About the memory that it would take, with its state and a gradient method.</summary>
    public static double BytesFor(Timeline timeline)
    {
        double places = timeline.Columns[0].Length, equalities = timeline.Equalities[0].Length;
        double rows = equalities + timeline.Faces.Count();
        double costs = Enumerable.Range(0, timeline.Length).Sum(period => Enumerable.Range(0, timeline.ChosenCount)
            .Count(place => timeline.CostOf(period, place) != timeline.CostOf(0, place)));
        return (Math.Max(1, places - equalities) * ((BytesPerMoment * rows) + (BytesPerCost * costs)))
            + (sizeof(double) * rows * (places + timeline.Length));
    }

    /// <summary>
    /// The cut from any duals of the program, as a function of the relaxation's columns that is not negative at any point. Null
    /// if rounding has spoilt their policy.
    /// </summary>
    public AffineFunction? CutFrom(double[] duals)
    {
        double[][] policy = Array.ConvertAll(products, rows =>
        {
            double[] direction = Kernel.NewVector(timeline.ChosenCount);
            Array.ForEach(rows, own => direction[own.Place] = duals[own.Row]);
            return direction;
        });
        if (!Array.TrueForAll(duals, double.IsFinite)
            || !Array.TrueForAll(policy, direction => Directions.TryRepair(direction, timeline, scope.State.Elimination)))
        {
            return null;
        }

        double[] cut = new double[whole.Values.Length];
        double constant = AddCosts(cut, policy);
        Array.ForEach(cones, cone => cone.SubtractFrom(cut, policy, duals));
        int[] used = [.. Enumerable.Range(0, cut.Length).Where(column => cut[column] != 0)];
        return new(constant, used, Array.ConvertAll(used, column => cut[column]));
    }

    // The left side of the cut. Returns its constant, with a margin for rounding.
    private double AddCosts(double[] cut, double[][] policy)
    {
        double constant = 0;
        foreach (var (period, columns) in timeline.Columns.Index())
        {
            deadline.ThrowIfPassed();
            double[] costs = [.. Enumerable.Range(0, timeline.ChosenCount).Select(place => timeline.CostOf(period, place))];
            foreach (var ((place, lower, width), direction) in scope.State.Shares.Zip(policy))
            {
                var (column, factor) = whole.TermOf(columns[place]);
                double[] terms = [.. costs.Zip(direction, (cost, move) => cost * move / width)];
                cut[column] += factor * terms.Sum();
                constant += (Tolerance.Objective * terms.Sum(Math.Abs) * (width + Math.Abs(lower))) - (terms.Sum() * lower);
            }
        }

        return constant;
    }

    // For each place: its cost times the share, less the normals times their moments, less the equalities times theirs, is zero.
    private (int Place, int Row)[] AddProducts(int share, int[] places, ProgramBuilder program)
    {
        List<(int, double)>[] terms = [.. Enumerable.Range(0, timeline.ChosenCount).Select(_ => new List<(int, double)>())];
        foreach (FaceCone cone in cones)
        {
            foreach (var (place, entry) in cone.Face.Normal)
            {
                terms[place].AddRange(cone.Moments[share].Select(term => (term.Column, -entry * term.Value)));
            }
        }

        foreach (var (index, row) in timeline.Equalities[0].Index())
        {
            int moment = AddMomentOf(index, share, program);
            foreach (var (place, entry) in row.Terms.Where(entry => entry.Column < terms.Length))
            {
                terms[place].Add((moment, -entry));
            }
        }

        // The first period's cost multiplies the share's total, so a cost that never changes takes one entry.
        var (own, lower, width) = scope.State.Shares[share];
        (int Column, double Factor)[] values = Array.ConvertAll(timeline.Columns, columns => whole.TermOf(columns[own]));
        int[] periods = [.. Enumerable.Range(0, timeline.Length)];
        int total = program.AddColumn(0, periods.Length, periods.Length, periods.Sum(period => scope.StartOf(share, period)));
        program.AddSum(values.Length * lower, [.. values, (total, -width)]);
        return Array.ConvertAll(places, place =>
        {
            double first = timeline.CostOf(0, place);
            double[] excess = Array.ConvertAll(periods, period => (timeline.CostOf(period, place) - first) / width);
            var costs = values.Zip(excess, (value, more) => (value.Column, more * value.Factor));
            return (place, program.AddSum(lower * excess.Sum(), [(total, first), .. costs, .. terms[place]]));
        });
    }

    private int AddMomentOf(int equality, int share, ProgramBuilder program)
    {
        double size = 0, start = 0;
        foreach (var (period, rows) in timeline.Equalities.Index())
        {
            foreach (var multiplier in rows[equality].Multipliers.Select(whole.TermOf))
            {
                (size, start) = (size + multiplier.Factor, start + (whole.ValueOf(multiplier) * scope.StartOf(share, period)));
            }
        }

        // Presolve leaves no multiplier to an equality that others imply.
        double most = size > 0 ? double.PositiveInfinity : 0;
        return program.AddColumn(-most, most, size > 0 ? MomentSize * size : 1, start);
    }
}
