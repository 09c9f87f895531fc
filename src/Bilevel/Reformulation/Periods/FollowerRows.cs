using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>A row of a follower that holds as an equation, with the columns whose sum is its multiplier.</summary>
internal sealed record Equality(Entry[] Terms, double Value, int[] Multipliers);

/// <summary>The primal side of a follower's pair, turned so that Normal'v is at least the limit.</summary>
internal sealed record PairedRow(int Pair, Entry[] Normal, double Limit);

/// <summary>
/// The linear programs of all followers. With the multipliers y >= 0 of the pairs, each direction d of the followers' columns
/// that keeps the equalities and the fixed columns has cost'd = the sum of y * normal'd over the inequalities.
/// <para>
/// A ramp limit may be written as a bounded column and a row that equates it to a change. That column and that row are left out,
/// and its bounds become inequalities of the change. So is a fixed column that is in no other equality, such as the output before
/// the first hour.
/// </para>
/// </summary>
internal sealed class FollowerRows
{
    // By such a column: its value as the terms of a change, plus a constant.
    private readonly Dictionary<int, (Entry[] Terms, double Constant)> changes = [];
    private readonly HashSet<int> constants;

    /// <param name="kkt">A system that <see cref="AreLinear"/> accepts.</param>
    /// <param name="deadline">When to give up.</param>
    public FollowerRows(KktSystem kkt, Deadline deadline)
    {
        Quantities = kkt.Quantities;
        constants = [.. Enumerable.Range(0, Quantities.Count).Where(index => Quantities[index].Terms is null && IsFixed(index))];
        Costs = constants.Where(kkt.IsFollowers).ToDictionary(column => column, _ => 0.0);
        foreach (Quantity row in Quantities.Where(quantity => quantity.Role == Role.Stationarity))
        {
            Costs[row.Origin] = -(double.IsFinite(row.Lower) ? row.Lower : row.Upper);
        }

        Quantity[] rows = [.. Quantities.Where((quantity, index) => quantity.Role == Role.Row && kkt.IsFollowers(index))];
        int[] uses = new int[Quantities.Count];
        Array.ForEach(rows, row => Array.ForEach(row.Terms!, entry => uses[entry.Column]++));
        foreach (Quantity row in rows.Where(row => row.Lower == row.Upper))
        {
            deadline.ThrowIfPassed();
            int[] multipliers = Array.ConvertAll(kkt.FormOf(Symbol.OfDual(row.Origin)).Entries, entry => entry.Column);
            AddEquality(new(row.Terms!, row.Lower, multipliers), uses);
        }

        constants.ExceptWith(Equalities.SelectMany(row => row.Terms).Select(entry => entry.Column));
        foreach (int column in constants)
        {
            Costs.Remove(column);
        }

        foreach (var (index, pair) in kkt.Pairs.Index().Where(pair => pair.Item.Follower >= 0))
        {
            deadline.ThrowIfPassed();
            AddInequality(index, pair);
        }
    }

    public List<Quantity> Quantities { get; }

    /// <summary>By each column that a follower chooses, to be minimised. That of a fixed one does not matter, and is 0.</summary>
    public Dictionary<int, double> Costs { get; }

    public List<Equality> Equalities { get; } = [];

    public List<PairedRow> Inequalities { get; } = [];

    /// <summary>Whether all followers solve linear programs with fixed costs, and see the leader only in their limits.</summary>
    public static bool AreLinear(KktSystem kkt) => kkt.IntegerFollowers.Length == 0 && kkt.Gates.Count == 0
        && kkt.Quantities.TrueForAll(row =>
            row.Role != Role.Stationarity || Array.TrueForAll(row.Terms!, entry => kkt.Quantities[entry.Column].IsDual));

    /// <summary>A quick test for a row whose entries in the followers' free columns add up to zero, or to one of them.</summary>
    public static bool MayHaveRamps(KktSystem kkt)
    {
        return Enumerable.Range(0, kkt.Quantities.Count)
            .Any(index => kkt.Quantities[index].Role == Role.Row && kkt.IsFollowers(index) && Cancels(kkt.Quantities[index]));

        bool Cancels(Quantity row)
        {
            double sum = 0, noise = 0;
            foreach (var (column, value) in row.Terms!)
            {
                bool isChosen = kkt.IsFollowers(column) && kkt.Quantities[column].Lower < kkt.Quantities[column].Upper;
                (sum, noise) = isChosen ? (sum + value, noise + (Tolerance.Tie * Math.Abs(value))) : (sum, noise);
            }

            return noise > 0 && (Math.Abs(sum) <= noise
                || (row.Lower == row.Upper && Array.Exists(row.Terms, entry => Math.Abs(sum - entry.Value) <= noise)));
        }
    }

    public bool IsFixed(int column) => Quantities[column].Lower == Quantities[column].Upper;

    /// <summary>The entries in the columns that a follower chooses.</summary>
    public Entry[] Chosen(Entry[] terms) => Array.FindAll(terms, entry => Costs.ContainsKey(entry.Column));

    /// <summary>Whether each chosen entry has a partner of the opposite sign, as in a change from one hour to the next.</summary>
    public bool IsDifference(Entry[] terms)
    {
        double[] values = [.. Chosen(terms).Select(entry => entry.Value).Order()];
        return values.Length > 0 && values.SequenceEqual(values.Reverse().Select(value => -value));
    }

    private void AddEquality(Equality row, int[] uses)
    {
        // The other entries of a difference add up to zero, which leaves one candidate to try.
        Entry[] chosen = Chosen(row.Terms);
        double sum = chosen.Sum(entry => entry.Value), noise = Tolerance.Tie * chosen.Sum(entry => Math.Abs(entry.Value));
        var (column, value) = Array.Find(chosen, entry => Math.Abs(sum - entry.Value) <= noise
            && uses[entry.Column] == 1 && Costs[entry.Column] == 0 && !IsFixed(entry.Column));
        if (value != 0 && Array.FindAll(row.Terms, other => other.Column != column) is var others && IsDifference(others))
        {
            changes[column] = (Times(others, -1 / value), row.Value / value);
            Costs.Remove(column);
            return;
        }

        Equalities.Add(row);
    }

    private void AddInequality(int index, Pair pair)
    {
        var (primal, dual) = (pair.Primal.Quantity, Quantities[pair.Dual.Quantity]);
        int sign = dual.Role != Role.BoundMultiplier && dual.Lower == pair.Dual.Value ? 1 : -1;
        var (terms, constant) = changes.GetValueOrDefault(primal, (Quantities[primal].Terms ?? [new(primal, 1)], 0));
        constant += terms.Sum(entry => constants.Contains(entry.Column) ? entry.Value * Quantities[entry.Column].Lower : 0);
        terms = Array.FindAll(terms, entry => !constants.Contains(entry.Column));
        Inequalities.Add(new(index, Times(terms, sign), sign * (pair.Primal.Value - constant)));
    }

    private static Entry[] Times(Entry[] terms, double factor) =>
        Array.ConvertAll(terms, entry => new Entry(entry.Column, factor * entry.Value));
}
