namespace Bilevel.Reformulation;

/// <summary>
/// Solves a period's equalities for the columns that only carry its network: first the free ones, such as angles, and then
/// those that are in several rows, such as flows. The other columns are the period's state, and the equalities that are left are
/// its balances. A row is a vector that is zero at every point: an entry for each place, and then a constant for each period.
/// </summary>
internal sealed class Elimination
{
    // Of a row's largest entry: a smaller one is not pivoted on.
    private const double LeastPivot = 1e-6;

    public Elimination(Timeline timeline, Deadline deadline)
    {
        int placeCount = timeline.Columns[0].Length;
        int[] uses = new int[placeCount];
        foreach (var (index, equality) in timeline.Equalities[0].Index())
        {
            double[] row = Kernel.NewVector(placeCount + timeline.Length);
            double largest = equality.Terms.Max(entry => Math.Abs(entry.Value));
            foreach (var (place, entry) in equality.Terms)
            {
                row[place] = entry / largest;
                uses[place]++;
            }

            foreach (var (period, rows) in timeline.Equalities.Index())
            {
                row[placeCount + period] = -rows[index].Value / largest;
            }

            Balances.Add(row);
        }

        foreach (int place in Enumerable.Range(0, placeCount).Where(timeline.MayMove)
            .Where(place => uses[place] > 1 || IsFree(place)).OrderByDescending(IsFree))
        {
            deadline.ThrowIfPassed();
            Eliminate(place);
        }

        // What is left of a row that depends on others is only rounding.
        Balances.RemoveAll(row => row.Take(placeCount).Max(Math.Abs) < LeastPivot);

        bool IsFree(int place) => timeline.Rows.Quantities[timeline.Columns[0][place]].IsFree;
    }

    /// <summary>By place: a row in which it has the entry 1, and no other solved place has any.</summary>
    public Dictionary<int, double[]> Solved { get; } = [];

    public List<double[]> Balances { get; } = [];

    private void Eliminate(int place)
    {
        if (Balances.MaxBy(row => Math.Abs(row[place])) is not double[] pivot || Math.Abs(pivot[place]) < LeastPivot)
        {
            return;
        }

        Balances.Remove(pivot);
        Kernel.Scale(pivot, 1 / pivot[place], pivot);
        foreach (double[] row in Balances.Concat(Solved.Values).Where(row => row[place] != 0))
        {
            Kernel.Add(row, -row[place], pivot);
            row[place] = 0;
        }

        Solved[place] = pivot;
    }
}
