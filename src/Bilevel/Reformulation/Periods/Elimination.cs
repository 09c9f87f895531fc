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

    // Well above the rounding of a few hundred steps, and well below what the checks of a direction allow.
    private const double Cancelled = 1e-13;

    public Elimination(Timeline timeline, Deadline deadline)
    {
        int placeCount = timeline.Columns[0].Length;
        int[] uses = new int[placeCount];
        foreach (var (index, equality) in timeline.Equalities[0].Index())
        {
            deadline.ThrowIfPassed();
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

        // Nothing is left of a row that depends on others.
        Balances.RemoveAll(row => row.Take(placeCount).All(entry => entry == 0));

        bool IsFree(int place) => timeline.Rows.Quantities[timeline.Columns[0][place]].IsFree;
    }

    /// <summary>By place: a row in which it has the entry 1, and no other solved place has any.</summary>
    public Dictionary<int, double[]> Solved { get; } = [];

    public List<double[]> Balances { get; } = [];

    /// <summary>A sum, or zero if that is all but the rounding of terms of this size.</summary>
    public static double WithoutNoise(double sum, double size) => Math.Abs(sum) > Cancelled * size ? sum : 0;

    private void Eliminate(int place)
    {
        if (Balances.MaxBy(row => Math.Abs(row[place])) is not double[] pivot || Math.Abs(pivot[place]) < LeastPivot)
        {
            return;
        }

        Balances.Remove(pivot);
        double entry = pivot[place];
        for (int k = 0; k < pivot.Length; k++)
        {
            pivot[k] /= entry;
        }

        foreach (double[] row in Balances.Concat(Solved.Values).Where(row => row[place] != 0))
        {
            double factor = row[place];
            for (int k = 0; k < row.Length; k++)
            {
                row[k] = WithoutNoise(row[k] - (factor * pivot[k]), Math.Abs(row[k]));
            }
        }

        Solved[place] = pivot;
    }
}
