using Bilevel.Lp;

namespace Bilevel.Methods;

/// <summary>
/// The part of one <see cref="Knapsack"/> in a <see cref="SpreadProgram"/>. Item t has the cost a_t and the size P_t, and the
/// need is N. The columns are the means of these numbers over the distribution of the prices.
/// <para>
/// Its value. With m as the cost of the marginal item and g_t = (m - a_t)+, the follower's optimal value is N m - sum of P_t g_t.
/// Since (a_t - a_s)+ &lt;= (a_t - m)+ + (m - a_s)+, a spread that varies around the tie of two items lowers that value.
/// </para>
/// <para>
/// Its loss. F_t is 1 if t is full, and G_t is 1 if it is full or marginal. J_ts = (1 - F_t) G_s says that some of s could be
/// moved to t, which is optimal only if a_t &gt;= a_s. Multiplying the follower's row by G_s and by 1 - F_t shows that many J are
/// 1 (Sherali and Adams 1990), and these need the spreads on their side.
/// </para>
/// </summary>
internal sealed class KnapsackRows
{
    private readonly ProgramBuilder program;
    private readonly Knapsack knapsack;
    private readonly KnapsackItem[] items;
    private readonly double taken;
    private readonly double left;
    private readonly int marginalCost;
    private readonly ItemColumns[] columns;

    // By item t: the terms P_s J_ts and P_s J_st over all other items s.
    private readonly List<(int, double)>[] inflows;
    private readonly List<(int, double)>[] outflows;

    /// <param name="knapsack">The follower.</param>
    /// <param name="domain">The prices, which are the program's first columns.</param>
    /// <param name="program">Gets the columns and the rows.</param>
    /// <param name="size">Typical of a change of a price.</param>
    public KnapsackRows(Knapsack knapsack, Polyhedron domain, ProgramBuilder program, double size)
    {
        (this.program, this.knapsack, items, (taken, left)) = (program, knapsack, knapsack.Choices, knapsack.Margins());
        var ranges = Array.ConvertAll(items, item => item.Cost.RangeIn(domain));
        double dearest = ranges.Max(range => range.Most);
        marginalCost = program.AddColumn(ranges.Min(range => range.Least), dearest, size);
        columns = [.. items.Zip(ranges, (item, range) => AddColumns(item, dearest - range.Least, size))];
        inflows = Array.ConvertAll(items, _ => new List<(int, double)>());
        outflows = Array.ConvertAll(items, _ => new List<(int, double)>());
        AddValue();
        AddLoss();
    }

    /// <summary>Both ways round for each two items whose order depends on the prices.</summary>
    public List<ItemOrder> Orders { get; } = [];

    /// <summary>Ties two items to the spread D for which a_t - a_s = slope * (D - threshold), with a positive slope.</summary>
    public void Compare(int t, int s, Spread spread, double slope, double threshold)
    {
        if (threshold < spread.Least || threshold > spread.Most)
        {
            var (dearer, cheaper) = threshold < spread.Least ? (t, s) : (s, t);
            AddMove(dearer, cheaper);
            return;
        }

        int knot = spread.KnotOf(threshold);
        program.AtMost(0, (AddMove(t, s), 1), (spread.Falls[knot - 1], -1));
        program.AtMost(1, (AddMove(s, t), 1), (spread.Falls[knot], 1));
        AffineFunction surcharge = columns[t].Surcharge;
        program.AtMost(
            surcharge.Constant + (slope * spread.Blur),
            [(spread.Excesses[knot], slope), (columns[s].Saving, -1), .. surcharge.Terms(-1)]);
        Orders.Add(new(columns[t], columns[s], spread.Plain, slope, knot));
        Orders.Add(new(columns[s], columns[t], spread.Negated, slope, spread.Falls.Length - knot));
    }

    /// <summary>Allows J_ts to be 1, and returns its column.</summary>
    public int AddMove(int t, int s)
    {
        int move = program.AddColumn(0, 1, 1);
        program.AtMost(0, (move, 1), (columns[s].Used, -1));
        program.AtMost(1, (move, 1), (columns[t].Full, 1));
        inflows[t].Add((move, items[s].Size));
        outflows[s].Add((move, items[t].Size));
        return move;
    }

    /// <summary>Adds the products of the follower's row, once all items have been compared.</summary>
    public void Finish()
    {
        // The least sum of the sizes of the items with G = 1, and of those with F = 0.
        double ofUsed = knapsack.Need + left, ofOpen = items.Sum(item => item.Size) - knapsack.Need + taken;
        foreach (var (t, (_, _, _, size)) in items.Index())
        {
            program.AtLeast(ofUsed, [.. inflows[t], (columns[t].Used, size), (columns[t].Full, ofUsed - size)]);
            program.AtLeast(0, [.. outflows[t], (columns[t].Used, size - ofOpen), (columns[t].Full, -size)]);
        }
    }

    private ItemColumns AddColumns(KnapsackItem item, double mostSaving, double size)
    {
        int saving = program.AddColumn(0, mostSaving, size);
        AffineFunction surcharge = AffineFunction.Sum(0, (1, item.Cost), (1, new(0, [saving, marginalCost], [1, -1])));
        return new(saving, surcharge, Full: program.AddColumn(0, 1, 1), Used: program.AddColumn(0, 1, 1));
    }

    private void AddValue()
    {
        program.AddCost(marginalCost, -knapsack.Weight * knapsack.Need);
        foreach (var (t, item) in items.Index())
        {
            program.AddCost(columns[t].Saving, knapsack.Weight * item.Size);
            program.AtLeast(-item.Cost.Constant, columns[t].Surcharge.Terms(1));
        }
    }

    // An item's amount is P F + (G - F) * taken, and for the marginal one perhaps some more.
    private void AddLoss()
    {
        List<(int, double)> amounts = [];
        foreach (var (t, (_, loss, _, size)) in items.Index())
        {
            program.AddCost(columns[t].Full, loss * (size - taken));
            program.AddCost(columns[t].Used, loss * taken);
            program.AtLeast(0, (columns[t].Used, 1), (columns[t].Full, -1));
            amounts.Add((columns[t].Full, size));
            if (size - taken - left is var room && room > Tolerance.Tie * size)
            {
                int more = program.AddColumn(0, 1, 1);
                program.AddCost(more, loss * room);
                program.AtMost(0, (more, 1), (columns[t].Used, -1), (columns[t].Full, 1));
                amounts.Add((more, room));
            }
        }

        program.AddRow(knapsack.Need - taken, knapsack.Need - taken, [.. amounts]);
        program.AddRow(1, 1, [.. columns.Select(own => (own.Used, 1.0)), .. columns.Select(own => (own.Full, -1.0))]);
    }
}
