using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// Tells whether some prices within their bounds may make a follower's optimum lie off given sides. Those sides' multipliers are
/// then zero, so the follower's dual must be feasible with them fixed and the prices free to move.
/// <para>
/// Its objective d must also reach the cost of the point. Let y &gt;= b on the part in question. Give each entry of Q the bound
/// x° of its price for which Q (x - x°)(y - b) &gt;= 0. Then d &gt;= (c + Qx)'y gives
/// <code>
///   max (d - (x - x°)'Qb)  &gt;=  min (c + Qx°)'y,
/// </code>
/// with one LP on each side. Whatever is not proved impossible passes.
/// </para>
/// </summary>
internal sealed class OptimalityTest : IDisposable
{
    private readonly FollowerProgram follower;
    private readonly Polyhedron domain;
    private readonly LinearProgram whole;
    private readonly CheckedLp dual;
    private readonly double dualUnit;
    private readonly double dualConstant;

    // By side: the dual's variable, and its value at which the side's multiplier is zero.
    private readonly (int Variable, double Zero)[] multipliers;

    // Minimises (c + Qx°)'y; null if a bound is missing.
    private readonly CheckedLp? cheapest;
    private readonly double cheapestUnit;

    public OptimalityTest(FollowerProgram follower, Polyhedron domain, Limits limits)
    {
        (this.follower, this.domain) = (follower, domain);
        multipliers = new (int, double)[2 * follower.Program.Size];
        whole = BuildDual(out dualConstant);
        Scaling.Apply(whole, limits.Deadline);
        dualUnit = Scaling.NormaliseCosts(whole);
        dual = new(whole.Copy(), limits);

        LinearProgram primal = follower.Program.Copy();
        SparseMatrix slopes = follower.Slopes;
        for (int column = 0; column < primal.Columns; column++)
        {
            primal.Cost[column] = follower.Costs[column];
            for (int k = slopes.Starts[column]; k < slopes.Starts[column + 1]; k++)
            {
                primal.Cost[column] += double.IsFinite(primal.Lower[column]) ? slopes.Values[k] * Corner(k) : double.NaN;
            }
        }

        if (follower.Step > 0 && Array.TrueForAll(primal.Cost, double.IsFinite))
        {
            primal.Scales = primal.Scales.For(primal);
            cheapestUnit = Scaling.NormaliseCosts(primal);
            cheapest = new(primal, limits);
        }
    }

    public long Bytes => Engines.Bytes(whole) + (cheapest is null ? 0 : Engines.Bytes(cheapest.Program));

    public bool MayBeOff(List<int> sides)
    {
        Load(sides);
        Array.Clear(dual.Program.Cost);
        return dual.Solve(needsBound: false) != LpStatus.Infeasible;
    }

    /// <param name="sides">Those that the part is off.</param>
    /// <param name="part">A solved copy of the follower's program with the part's bounds.</param>
    public bool MayHoldOptimum(List<int> sides, CheckedLp part)
    {
        if (cheapest is null)
        {
            return true;
        }

        Load(sides);
        double constant = dualConstant, size = Math.Abs(constant);
        SparseMatrix slopes = follower.Slopes;
        for (int column = 0; column < slopes.RowCount; column++)
        {
            for (int k = slopes.Starts[column]; k < slopes.Starts[column + 1]; k++)
            {
                int price = Array.BinarySearch(follower.Prices, slopes.Columns[k]);
                double slope = slopes.Values[k] * part.Program.Lower[column];
                dual.Program.Cost[price] += slope * whole.Scales.Units[price] / dualUnit;
                (constant, size) = (constant + (slope * Corner(k)), size + Math.Abs(slope * Corner(k)));
            }
        }

        LpStatus status = dual.Solve();
        if (status != LpStatus.Optimal)
        {
            return status != LpStatus.Infeasible;
        }

        double margin = Tolerance.Degenerate * (size + (dualUnit * dual.Proof.Magnitude));
        double most = constant - (dualUnit * dual.Proof.Value) + margin;
        if (cheapestUnit * Kernel.Dot(cheapest.Program.Cost, part.Values) <= most)
        {
            return true;
        }

        part.Program.Lower.CopyTo(cheapest.Program.Lower, 0);
        part.Program.Upper.CopyTo(cheapest.Program.Upper, 0);
        return cheapest.Solve() != LpStatus.Optimal
            || cheapestUnit * (cheapest.Proof.Value - (Tolerance.Degenerate * cheapest.Proof.Magnitude)) <= most;
    }

    public void Dispose()
    {
        dual.Dispose();
        cheapest?.Dispose();
    }

    private double Corner(int entry) =>
        (follower.Slopes.Values[entry] > 0 ? domain.Lower : domain.Upper)[follower.Slopes.Columns[entry]];

    private void Load(List<int> sides)
    {
        whole.CopyTo(dual.Program);
        foreach (int side in sides)
        {
            var (variable, zero) = multipliers[side];
            dual.Program.Lower[variable] = dual.Program.Upper[variable] = zero / whole.Scales.Units[variable];
        }
    }

    // Minimises -d. The columns are the prices, the rows' multipliers, and those of the upper bounds of boxed columns.
    // Row j is the reduced cost of column j less c_j, with the signs of the KKT system.
    private LinearProgram BuildDual(out double constant)
    {
        LinearProgram primal = follower.Program;
        List<(double Lower, double Upper, double Cost)> variables =
            [.. follower.Prices.Select(t => (domain.Lower[t], domain.Upper[t], 0.0))];
        List<int>[] ofRows = [.. Enumerable.Range(primal.Columns, primal.Rows).Select(AddMultipliers)];
        var matrix = new SparseRows();
        for (int column = 0; column < primal.Columns; column++)
        {
            for (int k = follower.Slopes.Starts[column]; k < follower.Slopes.Starts[column + 1]; k++)
            {
                matrix.Add(Array.BinarySearch(follower.Prices, follower.Slopes.Columns[k]), follower.Slopes.Values[k]);
            }

            SparseMatrix byColumn = primal.Matrix.Transposed;
            for (int k = byColumn.Starts[column]; k < byColumn.Starts[column + 1]; k++)
            {
                ofRows[byColumn.Columns[k]].ForEach(multiplier => matrix.Add(multiplier, -byColumn.Values[k]));
            }

            if (double.IsFinite(primal.Upper[column] - primal.Lower[column]))
            {
                matrix.Add(Add((2 * column) + 1, 0, (0, double.PositiveInfinity, primal.Upper[column])), 1);
            }

            matrix.EndRow();
        }

        var program = new LinearProgram(matrix.Build(variables.Count));
        constant = 0;
        for (int column = 0; column < primal.Columns; column++)
        {
            var (hasLower, hasUpper) = (double.IsFinite(primal.Lower[column]), double.IsFinite(primal.Upper[column]));
            int side = (2 * column) + (hasUpper && !hasLower ? 1 : 0);
            double zero = -follower.Costs[column], bound = hasLower || hasUpper ? follower.BoundOf(side) : 0;
            double least = side % 2 == 1 ? double.NegativeInfinity : zero;
            Add(side, zero, (least, hasLower ? double.PositiveInfinity : zero, -bound));
            constant -= bound * zero;
        }

        for (int variable = 0; variable < variables.Count; variable++)
        {
            (program.Lower[variable], program.Upper[variable], program.Cost[variable]) = variables[variable];
        }

        return program;

        List<int> AddMultipliers(int row)
        {
            var (lower, upper, far) = (primal.Lower[row], primal.Upper[row], double.PositiveInfinity);
            return lower == upper ? [Add(2 * row, 0, (-far, far, -lower))] :
            [
                .. double.IsFinite(lower) ? [Add(2 * row, 0, (0, far, -lower))] : Array.Empty<int>(),
                .. double.IsFinite(upper) ? [Add((2 * row) + 1, 0, (-far, 0, -upper))] : Array.Empty<int>(),
            ];
        }

        int Add(int side, double zero, (double Lower, double Upper, double Cost) variable)
        {
            multipliers[side] = (variables.Count, zero);
            variables.Add(variable);
            return variables.Count - 1;
        }
    }
}
