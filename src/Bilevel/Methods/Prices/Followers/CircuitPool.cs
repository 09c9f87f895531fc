using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// The circuits of one follower that have been met. A new one is the steepest descent from a reply, which is a vertex of
/// <code>
///   min (c + Qx)'d   with d = up - down open to the reply,   sum (up + down) &lt;= 1,   up, down &gt;= 0
/// </code>
/// (Borgwardt and Viss 2020). That LP is solved if no known circuit improves the reply, and otherwise ever more seldom while it
/// finds no steeper one.
/// </summary>
internal sealed class CircuitPool : IDisposable
{
    private readonly FollowerProgram follower;
    private readonly ReplyRanking ranking;
    private readonly Meter meter;
    private readonly CheckedLp lp;
    private readonly long lpBytes;
    private readonly double slack;
    private readonly List<Circuit> circuits = [];
    private readonly List<(Circuit Circuit, double Cost)> improving = [];
    private int misses;
    private int wait;

    public CircuitPool(FollowerProgram follower, ReplyRanking ranking, Polyhedron domain, Limits limits)
    {
        (this.follower, this.ranking, meter, slack) = (follower, ranking, limits.Meter, 2 * domain.Slack);
        lp = new(Directions(follower.Program.Matrix, follower.Program.Scales.Units), limits);
        lpBytes = Engines.Bytes(lp.Program);
    }

    public long Bytes => lpBytes + (circuits.Count * (500L + (ranking.Count / 8)));

    /// <summary>Circuits that improve a reply at these prices, with their costs. The list is valid until the next call.</summary>
    public List<(Circuit Circuit, double Cost)> Improving(int rank, double[] x)
    {
        improving.Clear();
        meter.Charge(20 + (4 * circuits.Count));
        double least = 0;
        foreach (Circuit circuit in circuits)
        {
            if (circuit.IsOpenTo(rank) && circuit.Cost.At(x) is var cost && cost < -slack)
            {
                improving.Add((circuit, cost));
                least = Math.Min(least, cost);
            }
        }

        if (improving.Count > 0 && wait-- > 0)
        {
            return improving;
        }

        if (Steepest(ranking[rank], x) is Circuit found && found.Cost.At(x) < least - slack)
        {
            circuits.Add(found);
            improving.Add((found, found.Cost.At(x)));
            misses = 0;
        }

        wait = misses++;
        return improving;
    }

    public void Dispose() => lp.Dispose();

    // Columns 2j and 2j + 1 move column j towards the sides of these numbers. The last row is their sum.
    private static LinearProgram Directions(SparseMatrix matrix, double[] units)
    {
        var rows = new SparseRows();
        for (int row = 0; row < matrix.RowCount; row++)
        {
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
            {
                rows.Add(2 * matrix.Columns[k], -matrix.Values[k]);
                rows.Add((2 * matrix.Columns[k]) + 1, matrix.Values[k]);
            }

            rows.EndRow();
        }

        for (int column = 0; column < 2 * matrix.ColumnCount; column++)
        {
            rows.Add(column, 1);
        }

        rows.EndRow();
        var program = new LinearProgram(rows.Build(2 * matrix.ColumnCount));
        (program.Lower[program.Size - 1], program.Upper[program.Size - 1]) = (double.NegativeInfinity, 1);
        IEnumerable<double> ofColumns = units[..matrix.ColumnCount].SelectMany(unit => Arrays.Filled(2, unit));
        program.Scales = new(program, [.. ofColumns, .. units[matrix.ColumnCount..], 1]);
        return program;
    }

    // Null if it is in doubt.
    private Circuit? Steepest(PricedReply reply, double[] x)
    {
        LinearProgram program = lp.Program;
        int columns = follower.Program.Columns;
        meter.Charge(1000 + (30 * program.Size));
        for (int side = 0; side < 2 * follower.Program.Size; side++)
        {
            bool isOff = double.IsInfinity(follower.BoundOf(side)) || reply.SlackSides.Contains(side);
            double room = isOff ? double.PositiveInfinity : 0;
            if (side < program.Columns)
            {
                program.Upper[side] = room;
            }
            else
            {
                (side % 2 == 0 ? program.Lower : program.Upper)[columns + (side / 2)] = side % 2 == 0 ? 0 - room : room;
            }
        }

        double[] costs = follower.CostsAt(x);
        for (int side = 0; side < program.Columns; side++)
        {
            program.Cost[side] = side % 2 == 0 ? -costs[side / 2] : costs[side / 2];
        }

        if (lp.Solve(needsBound: false) != LpStatus.Optimal
            || FollowerVertex.Of(program, lp, follower.IsCoarse) is not var (values, exact))
        {
            return null;
        }

        double[] direction = new double[follower.Program.Size];
        List<int> sides = [];
        for (int variable = 0; variable < direction.Length; variable++)
        {
            direction[variable] =
                variable < columns ? values[(2 * variable) + 1] - values[2 * variable] : values[columns + variable];
            int side = (2 * variable) + (direction[variable] > 0 ? 1 : 0);
            if (direction[variable] != 0 && double.IsFinite(follower.BoundOf(side)))
            {
                sides.Add(side);
            }
        }

        Rational[]? moves =
            exact is null ? null : [.. Enumerable.Range(0, columns).Select(j => exact[(2 * j) + 1] - exact[2 * j])];
        return new(follower.CostOf(new(direction, moves)), [.. sides], ranking);
    }
}
