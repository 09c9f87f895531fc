using Bilevel.Lp;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The bound that prices y on the linking rows give. With x for the columns that are in no part and r for the rows' values, each
/// within its bounds, no point costs less than
/// <code>
///   min (c - A'y)'x  +  min y'r  +  the sum over the parts of min (cost - y'activities).
/// </code>
/// Rows, columns and prices are measured in the units that they have in the whole program, and values in the model's.
/// </summary>
internal sealed class Lagrangian
{
    private readonly LinearProgram root;
    private readonly DualBound ownBound;
    private readonly int threads;

    /// <param name="links">The whole.</param>
    /// <param name="parts">All parts.</param>
    /// <param name="rest">The linking rows and the columns that are in no part.</param>
    /// <param name="threads">The most parts that are solved at once.</param>
    public Lagrangian(Links links, List<Part> parts, List<int> rest, int threads)
    {
        (Parts, CostUnit, this.threads) = ([.. parts], links.CostUnit, threads);
        List<Quantity> quantities = links.Layout.Quantities;
        int[] rows = [.. rest.Where(member => quantities[member].Terms is not null).Order()], columns = [.. rest.Except(rows)];
        RowsOf = Array.ConvertAll(Parts, part => Array.ConvertAll(part.Links, link => Array.BinarySearch(rows, link)));
        RowUnits = Array.ConvertAll(rows, links.TypicalValue);
        Stepped = [.. from column in columns.Index()
                      where links.ChoiceOf(column.Item) >= 0
                      let at = new Target(0, column.Index, 1 / links.TypicalValue(column.Item))
                      select (links.ChoiceOf(column.Item), links.StepsOf(column.Item, at))];
        var matrix = new SparseRows();
        foreach (int column in columns)
        {
            foreach (var (row, entry) in links.Of(column, rows))
            {
                matrix.Add(row, entry * links.TypicalValue(column) / RowUnits[row]);
            }

            matrix.EndRow();
        }

        root = new(matrix.Build(rows.Length).Transposed);
        foreach (var (variable, quantity) in columns.Concat(rows).Index())
        {
            double unit = links.TypicalValue(quantity);
            (root.Lower[variable], root.Upper[variable]) = (quantities[quantity].Lower / unit, quantities[quantity].Upper / unit);
            root.Cost[variable] = links.CostOf(quantity) * unit / CostUnit;
        }

        root.Scales = new(root, [.. columns.Concat(rows).Select(links.TypicalValue)]);
        root.Scales.NoteCosts(root, CostUnit);
        Own = root.Copy();
        ownBound = new(Own, Kernel.NewVector(Own.Size));
    }

    public Part[] Parts { get; }

    /// <summary>The linking rows with the columns that are in no part, under the present decisions.</summary>
    public LinearProgram Own { get; }

    /// <summary>Those of the columns that have a choice.</summary>
    public (int Choice, IntegerColumn Column)[] Stepped { get; }

    /// <summary>By part and link: its row.</summary>
    public int[][] RowsOf { get; }

    public double[] RowUnits { get; }

    public double CostUnit { get; }

    /// <summary>Takes on decisions in place of the last ones.</summary>
    public void Restrict(List<Literal> decisions)
    {
        Array.ForEach(Parts, part => part.Restrict(decisions));
        root.CopyTo(Own);
        ILookup<int, Literal> byChoice = decisions.ToLookup(decision => decision.Choice);
        foreach (var (choice, steps) in Stepped)
        {
            foreach (Literal decision in byChoice[choice])
            {
                var (column, limit) = (steps.Variable, steps.BoundAt(decision.Limit, decision.IsLowerBound));
                (Own.Lower[column], Own.Upper[column]) = decision.IsLowerBound
                    ? (Math.Max(Own.Lower[column], limit), Own.Upper[column])
                    : (Own.Lower[column], Math.Min(Own.Upper[column], limit));
            }
        }
    }

    /// <summary>The bound, less at most the tolerance. The parts add their proposals on the way.</summary>
    public double At(double[] prices, double tolerance)
    {
        prices.CopyTo(ownBound.Multipliers, 0);
        double value = CostUnit * ownBound.BoundObjective(), size = Math.Abs(value);
        double[] values = new double[Parts.Length];
        Threads.ForEach(Parts.Length, threads, part => values[part] = Parts[part].Minimise(
            Array.ConvertAll(RowsOf[part], row => ownBound.Multipliers[row] * CostUnit / RowUnits[row]),
            tolerance / Parts.Length));
        foreach (double least in values)
        {
            (value, size) = (value + least, size + Math.Abs(least));
        }

        return values.Contains(double.PositiveInfinity) ? double.PositiveInfinity : value - (Tolerance.Rounding * size);
    }
}
