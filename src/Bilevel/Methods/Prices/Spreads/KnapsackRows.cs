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

    // By item: the columns g, F and G, and the terms P_s J_ts and P_s J_st over all other items s.
    private readonly int[] savings;
    private readonly int[] full;
    private readonly int[] used;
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
        savings = Array.ConvertAll(ranges, range => program.AddColumn(0, dearest - range.Least, size));
        full = Array.ConvertAll(items, _ => program.AddColumn(0, 1, 1));
        used = Array.ConvertAll(items, _ => program.AddColumn(0, 1, 1));
        inflows = Array.ConvertAll(items, _ => new List<(int, double)>());
        outflows = Array.ConvertAll(items, _ => new List<(int, double)>());
        AddValue();
        AddLoss();
    }

    /// <summary>Ties two items to the spread D for which a_t - a_s = slope * (D - threshold), with a positive slope.</summary>
    public void Compare(int t, int s, Spread spread, double slope, double threshold)
    {
        if (threshold < spread.Least || threshold > spread.Most)
        {
            _ = threshold < spread.Least ? AddMove(t, s) : AddMove(s, t);
            return;
        }

        var (excess, before, after) = spread.At(threshold);
        program.AtMost(0, (AddMove(t, s), 1), (before, -1));
        program.AtMost(1, (AddMove(s, t), 1), (after, 1));
        program.AtMost(
            items[t].Cost.Constant + (slope * spread.Blur),
            [(excess, slope), (savings[t], -1), (savings[s], -1), (marginalCost, 1), .. items[t].Cost.Terms(-1)]);
    }

    /// <summary>Allows J_ts to be 1, and returns its column.</summary>
    public int AddMove(int t, int s)
    {
        int move = program.AddColumn(0, 1, 1);
        program.AtMost(0, (move, 1), (used[s], -1));
        program.AtMost(1, (move, 1), (full[t], 1));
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
            program.AtLeast(ofUsed, [.. inflows[t], (used[t], size), (full[t], ofUsed - size)]);
            program.AtLeast(0, [.. outflows[t], (used[t], size - ofOpen), (full[t], -size)]);
        }
    }

    private void AddValue()
    {
        program.AddCost(marginalCost, -knapsack.Weight * knapsack.Need);
        foreach (var (t, item) in items.Index())
        {
            program.AddCost(savings[t], knapsack.Weight * item.Size);
            program.AtLeast(-item.Cost.Constant, [(savings[t], 1), (marginalCost, -1), .. item.Cost.Terms(1)]);
        }
    }

    // An item's amount is P F + (G - F) * taken, and for the marginal one perhaps some more.
    private void AddLoss()
    {
        List<(int, double)> amounts = [];
        foreach (var (t, (_, loss, _, size)) in items.Index())
        {
            program.AddCost(full[t], loss * (size - taken));
            program.AddCost(used[t], loss * taken);
            program.AtLeast(0, (used[t], 1), (full[t], -1));
            amounts.Add((full[t], size));
            if (size - taken - left is var room && room > Tolerance.Tie * size)
            {
                int more = program.AddColumn(0, 1, 1);
                program.AddCost(more, loss * room);
                program.AtMost(0, (more, 1), (used[t], -1), (full[t], 1));
                amounts.Add((more, room));
            }
        }

        program.AddRow(knapsack.Need - taken, knapsack.Need - taken, [.. amounts]);
        program.AddRow(1, 1, [.. used.Select(column => (column, 1.0)), .. full.Select(column => (column, -1.0))]);
    }
}
