using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// One follower of a <see cref="PriceModel"/>, in units in which its quantities, and the slopes of its replies, are near 1.
/// Its variables are its columns and then its rows. Side 2j is the lower bound of variable j, and side 2j + 1 the upper.
/// </summary>
internal sealed class FollowerProgram
{
    // By column: Q in the model's units. With the columns' units, to divide by this unit gives the slopes.
    private readonly List<Entry>[] products;
    private readonly double unit;

    private FollowerProgram((Variable[] Variables, Row[] Rows) part, FollowerTerms terms, double weight, Deadline deadline)
    {
        var (variables, rows) = part;
        Program = Assemble(variables, rows);
        Quantities = [.. variables.Select(own => own.Index), .. rows.Select(row => row.Level.Model.Variables.Count + row.Index)];
        Step = Lattice.StepOf(Program);
        products = Array.ConvertAll(variables, own => terms.Own.Products[own.Index] ?? []);
        IsCoarse = FollowerVertex.AreCoarse(Program.Matrix.Values)
            && (Step > 0 || FollowerVertex.AreCoarse(Program.Lower.Concat(Program.Upper)))
            && FollowerVertex.AreCoarse(products.SelectMany(entries => entries).Select(entry => entry.Value));
        double[] units = Scaling.Apply(Program, deadline);
        Prices = [.. products.SelectMany(entries => entries).Select(entry => entry.Column).Distinct().Order()];
        unit = products.SelectMany((entries, j) => entries.Select(entry => Math.Abs(entry.Value) * units[j]))
            .DefaultIfEmpty(1).Max();

        var slopes = new SparseRows();
        (Weight, Costs, Losses) = (weight * unit, new double[variables.Length], new double[variables.Length]);
        for (int column = 0; column < variables.Length; column++)
        {
            double own = terms.Own.Costs[Quantities[column]], leaders = terms.Leaders.Costs[Quantities[column]];
            double loss = leaders + (weight * own);
            Costs[column] = own * units[column] / unit;
            Losses[column] = Math.Abs(loss) <= Tolerance.Rounding * Math.Abs(leaders) ? 0 : loss * units[column];
            products[column].ForEach(entry => slopes.Add(entry.Column, entry.Value * units[column] / unit));
            slopes.EndRow();
        }

        Slopes = slopes.Build(variables[0].Level.Model.Leader.Variables.Count);
    }

    /// <summary>The polyhedron, with no costs.</summary>
    public LinearProgram Program { get; }

    /// <summary>By variable: its place among the KKT system's quantities.</summary>
    public int[] Quantities { get; }

    /// <summary>The prices that the follower pays, in order.</summary>
    public int[] Prices { get; }

    /// <summary>c, by column.</summary>
    public double[] Costs { get; }

    /// <summary>Q, with a row for each of the follower's columns and a column for each price.</summary>
    public SparseMatrix Slopes { get; }

    /// <summary>l, by column.</summary>
    public double[] Losses { get; }

    /// <summary>w.</summary>
    public double Weight { get; }

    /// <summary>
    /// In the model's units: the least distance of a vertex from a side that it is not on, or 0 if none is known.
    /// </summary>
    public double Step { get; }

    /// <summary>Whether floating point is enough for a <see cref="FollowerVertex"/>.</summary>
    public bool IsCoarse { get; }

    /// <summary>Null unless the leader's products are those of the follower times one number, -w &lt;= 0.</summary>
    public static FollowerProgram? Of((Variable[] Variables, Row[] Rows) part, FollowerTerms terms, Deadline deadline)
    {
        deadline.ThrowIfPassed();
        List<double> weights = [];
        foreach (Variable variable in part.Variables)
        {
            List<Entry> own = terms.Own.Products[variable.Index] ?? [], leaders = terms.Leaders.Products[variable.Index] ?? [];
            if (!leaders.TrueForAll(entry => own.Exists(other => other.Column == entry.Column)))
            {
                return null;
            }

            weights.AddRange(own.Select(entry => -leaders.Find(other => other.Column == entry.Column).Value / entry.Value));
        }

        double weight = weights.FirstOrDefault() + 0.0;
        return weight >= 0 && weights.TrueForAll(other => Math.Abs(other - weight) <= Tolerance.Rounding * weight)
            ? new(part, terms, weight, deadline)
            : null;
    }

    /// <summary>The costs in units of the prices, if there are any.</summary>
    public double[] CostsAsPrices() => Prices.Length > 0 ? Costs : [];

    public double BoundOf(int side) => (side % 2 == 0 ? Program.Lower : Program.Upper)[side / 2];

    /// <summary>The point of a solved copy of the program, or null if it is in doubt.</summary>
    public PricedReply? ReplyOf(CheckedLp lp)
    {
        if (FollowerVertex.Of(Program, lp, IsCoarse) is not (double[] y, _) vertex)
        {
            return null;
        }

        double loss = 0;
        for (int column = 0; column < Losses.Length; column++)
        {
            loss += Losses[column] * y[column];
        }

        return new(CostOf(vertex)) { Loss = loss, SlackSides = SlackSidesOf(y) };
    }

    /// <summary>(c + Qx)'y.</summary>
    public double CostAt(double[] y, double[] x)
    {
        double cost = 0;
        for (int column = 0; column < Costs.Length; column++)
        {
            cost += y[column] == 0 ? 0 : y[column] * (Costs[column] + Slopes.Activity(column, x));
        }

        return cost;
    }

    /// <summary>By column: c + Qx, divided by the largest.</summary>
    public double[] CostsAt(double[] x)
    {
        double[] costs = new double[Costs.Length];
        double largest = 0;
        for (int column = 0; column < costs.Length; column++)
        {
            costs[column] = Costs[column] + Slopes.Activity(column, x);
            largest = Math.Max(largest, Math.Abs(costs[column]));
        }

        for (int column = 0; column < costs.Length && largest > 0; column++)
        {
            costs[column] /= largest;
        }

        return costs;
    }

    /// <summary>(c + Qx)'y as a function of the prices, for a point or a direction.</summary>
    public AffineFunction CostOf(FollowerVertex vertex)
    {
        double[] y = vertex.Values, slopes = new double[Prices.Length], sizes = new double[Prices.Length];
        double constant = 0, size = 0;
        for (int column = 0; column < Program.Columns; column++)
        {
            double cost = Costs[column] * y[column];
            (constant, size) = (constant + cost, size + Math.Abs(cost));
            for (int k = Slopes.Starts[column]; k < Slopes.Starts[column + 1] && y[column] != 0; k++)
            {
                int place = Array.BinarySearch(Prices, Slopes.Columns[k]);
                slopes[place] += Slopes.Values[k] * y[column];
                sizes[place] += Math.Abs(Slopes.Values[k] * y[column]);
            }
        }

        if (vertex.Exact is not null)
        {
            (slopes, sizes) = (ExactSlopes(vertex.Exact), new double[Prices.Length]);
        }

        List<int> paid = [];
        for (int place = 0; place < slopes.Length; place++)
        {
            if (Math.Abs(slopes[place]) > Tolerance.Tie * sizes[place])
            {
                slopes[paid.Count] = slopes[place];
                paid.Add(Prices[place]);
            }
        }

        return new(constant, [.. paid], slopes[..paid.Count], size);
    }

    private static LinearProgram Assemble(Variable[] variables, Row[] rows)
    {
        Dictionary<int, int> columns = variables.Index().ToDictionary(own => own.Item.Index, own => own.Index);
        var matrix = new SparseRows();
        foreach (Row row in rows)
        {
            Array.ForEach(row.Body.Linear, term => matrix.Add(columns[term.First.Index], term.Coefficient.Value));
            matrix.EndRow();
        }

        var program = new LinearProgram(matrix.Build(variables.Length));
        variables.Select(own => own.Lower).Concat(rows.Select(row => row.Lower)).ToArray().CopyTo(program.Lower, 0);
        variables.Select(own => own.Upper).Concat(rows.Select(row => row.Upper)).ToArray().CopyTo(program.Upper, 0);
        return program;
    }

    private double[] ExactSlopes(Rational[] y)
    {
        var sums = new ExactSum[Prices.Length];
        Array.Fill(sums, new(0));
        foreach (var (entries, value) in products.Zip(y))
        {
            entries.ForEach(entry => sums[Array.BinarySearch(Prices, entry.Column)].Add(Exact.Of(entry.Value), value));
        }

        return Array.ConvertAll(sums, sum => sum.Value.ToDouble() / unit);
    }

    private int[] SlackSidesOf(double[] y)
    {
        List<int> sides = [];
        for (int side = 0; side < 2 * Program.Size; side++)
        {
            if (BoundOf(side) is double bound && y[side / 2] != bound && double.IsFinite(bound))
            {
                sides.Add(side);
            }
        }

        return [.. sides];
    }
}
