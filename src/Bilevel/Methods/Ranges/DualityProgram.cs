using System.Collections;
using Bilevel.Lp;
using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// The <see cref="DualityRoot"/> for any box of the leader's variables. Each <see cref="Facet"/> is written for the box's own
/// bounds, so the LP becomes exact as the box shrinks to a point. That changes the matrix, so each box gets a program of its own,
/// and any thread may solve one.
/// </summary>
internal sealed class DualityProgram
{
    // A facet without a multiplier counts as if it had this one.
    private const double LeastWeight = 1e-9;

    private readonly Problem problem;
    private readonly Limits limits;

    // As in the root.
    private readonly LinearProgram root;
    private readonly int[] variables;
    private readonly Facet?[] facets;

    /// <exception cref="OperationCanceledException">The deadline has passed.</exception>
    public DualityProgram(Problem problem, Limits limits)
    {
        var whole = new DualityRoot(problem, limits);
        (this.problem, this.limits) = (problem, limits with { Bytes = 0 });
        (root, variables, facets) = (whole.Program, whole.Variables, whole.Facets);
        Choices = [.. facets.OfType<Facet>().Select(facet => facet.Leaders)
            .Union(Enumerable.Range(0, problem.Kkt.Quantities.Count).Where(IsInteger))];
    }

    /// <summary>By quantity: the leader's variables that are integers or in a facet.</summary>
    public int[] Choices { get; }

    /// <summary>The pairs that a point misses, the worst first.</summary>
    public Pair[] MissedAt(double[] point) =>
        [.. from pair in problem.Kkt.Pairs
            where IsMissed(pair.Primal, point) && IsMissed(pair.Dual, point)
            let product = (point[pair.Primal.Quantity] - pair.Primal.Value) * (point[pair.Dual.Quantity] - pair.Dual.Value)
            orderby Math.Abs(product) descending
            select pair];

    public bool IsInteger(int quantity) => problem.Kkt.Quantities[quantity].IsInteger;

    /// <summary>A variable's range in a box, which lists only those that it narrows.</summary>
    public Extent RangeOf(int quantity, Dictionary<int, Extent> ranges) =>
        ranges.GetValueOrDefault(quantity, new(problem.Kkt.Quantities[quantity].Lower, problem.Kkt.Quantities[quantity].Upper));

    /// <summary>Solves within some ranges, from a basis if there is one. Null if the LP is unbounded or in doubt.</summary>
    /// <param name="ranges">By quantity: those that are narrowed.</param>
    /// <param name="basis">By variable.</param>
    public BoxOptimum? Solve(Dictionary<int, Extent> ranges, BitArray? basis)
    {
        using var lp = new CheckedLp(Within(ranges), limits);
        if (basis is not null)
        {
            bool[] isBasic = new bool[basis.Length];
            basis.CopyTo(isBasic, 0);
            lp.SetBasis(isBasic);
        }

        LpStatus status = lp.Solve();
        if (status != LpStatus.Optimal)
        {
            // Strong duality leaves no slack, so a near tie between costs can make a box seem empty by a hair.
            bool isEmpty = status == LpStatus.Infeasible && lp.Proof.Value > Tolerance.Negligible * lp.Proof.Magnitude;
            return isEmpty ? new(double.PositiveInfinity, [], [], new(0)) : null;
        }

        var (units, unit, constant) = (root.Scales.Units, root.Scales.CostUnit, problem.Kkt.Objective.Constant.Value);
        double[] point = new double[problem.Kkt.Quantities.Count];
        for (int quantity = 0; quantity < point.Length; quantity++)
        {
            point[quantity] = lp.Values[variables[quantity]] * units[variables[quantity]];
        }

        double error = (Tolerance.Rounding * Math.Abs(constant)) + (Tolerance.Tie * unit * lp.Proof.Magnitude);
        double bound = (constant + (unit * lp.Proof.Value) - error) / problem.Program.Unit;
        return new(bound, point, GainsOf(lp, point, ranges), new(lp.Basis()));
    }

    private bool IsMissed(Side side, double[] point) =>
        Math.Abs(point[side.Quantity] - side.Value) > Tolerance.Negligible * root.Scales.Units[variables[side.Quantity]];

    private LinearProgram Within(Dictionary<int, Extent> ranges)
    {
        limits.Meter.Charge(40L * (root.Size + root.Matrix.Values.Length));
        var (matrix, units) = (new SparseRows(root.Matrix.Values.Length + root.Rows), root.Scales.Units);
        List<(int Variable, double Lower)> sides = [];
        for (int row = 0; row < root.Rows; row++)
        {
            Facet? facet = facets[row] is Facet own && ranges.ContainsKey(own.Leaders) ? own : null;
            int other = facet is null ? -1 : variables[facet.Other];
            for (int k = root.Matrix.Starts[row]; k < root.Matrix.Starts[row + 1]; k++)
            {
                if (root.Matrix.Columns[k] != other)
                {
                    matrix.Add(root.Matrix.Columns[k], root.Matrix.Values[k]);
                }
            }

            if (facet is not null)
            {
                double factor = -facet.Sign * ranges[facet.Leaders].End(facet.IsLower) / units[root.Columns + row];
                sides.Add((root.Columns + row, factor * facet.OthersBound));
                if (factor != 0)
                {
                    matrix.Add(other, factor * units[other]);
                }
            }

            matrix.EndRow();
        }

        var program = new LinearProgram(matrix.Build(root.Columns)) { Scales = root.Scales };
        root.CopyTo(program);
        sides.ForEach(side => program.Lower[side.Variable] = side.Lower - (Tolerance.Rounding * Math.Abs(side.Lower)));
        foreach (var (quantity, (lower, upper)) in ranges)
        {
            int variable = variables[quantity];
            (program.Lower[variable], program.Upper[variable]) = (lower / units[variable], upper / units[variable]);
        }

        return program;
    }

    // With its bound moved to the optimum, a facet is missed by its true product less its slack, at its multiplier's price.
    private Dictionary<(int, bool), double> GainsOf(CheckedLp lp, double[] point, Dictionary<int, Extent> ranges)
    {
        Dictionary<(int, bool), double> gains = [];
        for (int row = 0, variable = root.Columns; row < facets.Length; row++, variable++)
        {
            if (facets[row] is Facet facet)
            {
                double bound = RangeOf(facet.Leaders, ranges).End(facet.IsLower);
                double product = facet.Sign * (point[facet.Leaders] - bound) * (point[facet.Other] - facet.OthersBound);
                double missed = (product / root.Scales.Units[variable]) - (lp.Values[variable] - lp.Program.Lower[variable]);
                if (missed > Tolerance.Negligible)
                {
                    var side = (facet.Leaders, facet.IsLower);
                    gains[side] = gains.GetValueOrDefault(side) + (missed * (LeastWeight + Math.Abs(lp.Proof.Multipliers[row])));
                }
            }
        }

        return gains;
    }
}

/// <summary>What a <see cref="DualityProgram"/> finds in a box.</summary>
/// <param name="Bound">In the program's units. If it is infinite, the box has no point and the rest is empty.</param>
/// <param name="Point">By quantity of the KKT system.</param>
/// <param name="Gains">By a leader's variable, and true for its lower bound: how much a tighter one is likely to gain.</param>
/// <param name="Basis">By variable of the LP.</param>
internal sealed record BoxOptimum(
    double Bound, double[] Point, Dictionary<(int Quantity, bool IsLower), double> Gains, BitArray Basis);
