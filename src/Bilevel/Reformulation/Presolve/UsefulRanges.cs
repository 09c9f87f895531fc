namespace Bilevel.Reformulation;

/// <summary>
/// Cuts off the end of a leader's range where the variable no longer matters, such as an offer above what the plant can make.
/// <para>
/// Say that more of x gains the leader nothing and tightens no follower's row, and that from x = u on, the rows that it loosens
/// hold whatever the other columns are. Beyond u those rows are slack and their multipliers are zero, so each point stays
/// feasible and gets no worse if x goes back to u. The optimum stays, but other points are lost.
/// </para>
/// </summary>
internal sealed class UsefulRanges
{
    private readonly KktSystem kkt;

    // The columns with the bounds that hold at every feasible point.
    private readonly List<Quantity> implied;

    // By row and the sign of a side: how far it may be from holding.
    private readonly Dictionary<(int Row, int Sign), Rational> shortfalls = [];

    private UsefulRanges(KktSystem kkt)
    {
        (this.kkt, implied) = (kkt, [.. kkt.Quantities]);
        foreach (var (column, isLower, bound) in kkt.Quantities.Where(row => row.Role == Role.Row)
            .SelectMany(row => ImpliedBounds.Of(row, own => kkt.Quantities[own])))
        {
            Quantity own = implied[column];
            implied[column] = isLower && bound > own.Lower ? own with { ExactLower = bound }
                : !isLower && bound < own.Upper ? own with { ExactUpper = bound }
                : own;
        }
    }

    /// <summary>Those of some columns whose ranges shrink by more than half, with the new ranges.</summary>
    public static List<(int Index, Quantity Column)> Of(KktSystem kkt, IEnumerable<int> columns)
    {
        Dictionary<int, List<Entry>> rowsOf = columns
            .Where(index => kkt.IsLeadersVariable(index) && !kkt.Quantities[index].IsInteger)
            .ToDictionary(index => index, _ => new List<Entry>());
        foreach (var (index, row) in rowsOf.Count == 0 ? [] : kkt.Quantities.Index())
        {
            foreach (Entry term in row.Terms ?? [])
            {
                rowsOf.GetValueOrDefault(term.Column)?.Add(new(index, term.Coefficient));
            }
        }

        Dictionary<int, double> costs = kkt.Objective.Entries.ToDictionary(term => term.Column, term => term.Value);
        UsefulRanges? ranges = null;
        return [.. from column in rowsOf
                   let direction = IdleDirection(kkt, column.Value)
                   where direction != 0 && direction * costs.GetValueOrDefault(column.Key) >= 0
                   let cut = (ranges ??= new(kkt)).Cut(column.Key, column.Value, direction)
                   where cut is not null
                   select (column.Key, cut)];
    }

    // The sign of the moves that tighten none of the followers' rows, or 0.
    private static int IdleDirection(KktSystem kkt, List<Entry> rows)
    {
        int[] directions = [.. rows.Where(row => !IsLeaders(row.Column)).Select(row => kkt.Quantities[row.Column] switch
        {
            { Role: not Role.Row } or { IsFree: true } => 0,
            { Upper: double.PositiveInfinity } => Math.Sign(row.Value),
            { Lower: double.NegativeInfinity } => -Math.Sign(row.Value),
            _ => 0,
        }).Distinct()];
        return directions is [int only] ? only : 0;

        bool IsLeaders(int row) => kkt.Quantities[row].Role is Role.Row or Role.MarketRow && !kkt.IsFollowers(row);
    }

    private Quantity? Cut(int column, List<Entry> rows, int direction)
    {
        Rational reach = 0;
        foreach (Entry row in rows)
        {
            Rational shortfall = Shortfall(row.Column, direction * Math.Sign(row.Value));
            reach = Rational.Max(reach, shortfall / row.Coefficient.ToRational().Abs());
        }

        if (reach.IsInfinity)
        {
            return null;
        }

        // A row with a finite shortfall has the column's near end in its least value, so that end is finite.
        // A column that never matters keeps a range all the same, since a fixed one would not be shared.
        Quantity own = kkt.Quantities[column];
        Real near = direction > 0 ? implied[column].ExactLower : implied[column].ExactUpper;
        Real end = Real.Of(near.ToRational() + (direction * (reach.IsZero ? 1 : reach)));
        Quantity cut = direction > 0 ? own with { ExactUpper = end } : own with { ExactLower = end };
        return cut.Lower < cut.Upper && cut.Upper - cut.Lower < (own.Upper - own.Lower) / 2 ? cut : null;
    }

    // The most of sign * (limit - row), for the lower limit if the sign is 1. Zero if the row has no such limit.
    private Rational Shortfall(int index, int sign)
    {
        Quantity row = kkt.Quantities[index];
        Real limit = sign > 0 ? row.ExactLower : row.ExactUpper;
        if (!shortfalls.TryGetValue((index, sign), out Rational most) && double.IsFinite(limit.Value))
        {
            most = shortfalls[(index, sign)] = Array.Exists(row.Terms!, term => double.IsInfinity(WorstOf(term).Value))
                ? Rational.PositiveInfinity
                : sign * row.Terms!.Aggregate(
                    limit.ToRational(), (sum, term) => sum - (term.Coefficient.ToRational() * WorstOf(term).ToRational()));
        }

        return most;

        Real WorstOf(Entry term) => sign * term.Value > 0 ? implied[term.Column].ExactLower : implied[term.Column].ExactUpper;
    }
}
