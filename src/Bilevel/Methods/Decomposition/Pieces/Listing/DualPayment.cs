using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// The leader's cost on a part's multipliers, where that is a multiple of D, the follower's dual objective with the leader's
/// columns at zero. So it is when the leader is paid the prices of its own rows, and when it uses no duals at all.
/// <para>
/// On the border of cells, every optimal dual solution has an objective that is a mean of theirs, so one of the cells is at least
/// as good for the leader. On the border of the cube there are more, but they only lower D if zero is within the leader's bounds.
/// </para>
/// </summary>
/// <param name="Factor">The multiple.</param>
/// <param name="Constant">The share of D that is not in the multipliers.</param>
/// <param name="Capacities">The follower's limits that count as the leader's, whose prices it is paid too.</param>
internal sealed record DualPayment(double Factor, double Constant, Capacity[] Capacities)
{
    /// <summary>Null if the leader has any other interest in the part's multipliers.</summary>
    public static DualPayment? Of(Cluster part, LeaderAxes axes, Links links, KktSystem kkt) =>
        (With([], part, links, kkt) ?? With(Capacity.Of(part, axes, kkt, links.Layout), part, links, kkt)) is DualPayment payment
        && (payment.Factor == 0 || axes.HoldZero)
            ? payment
            : null;

    /// <summary>
    /// In a cell: that cost, less the same multiple of the follower's value, and less what both may be off by. A leader who is
    /// paid prices has such a term on the follower's variables, which then needs no LP.
    /// </summary>
    /// <param name="cell">One of the follower's.</param>
    /// <param name="zero">Where the leader's columns are zero.</param>
    public Affine CostIn(Cell cell, Spot zero)
    {
        double error = cell.Error + (Tolerance.Tie * (cell.Value.Size + Math.Abs(Constant)));
        return Factor * ((-1 * cell.Value) + (cell.Value.At(zero) - Constant + error));
    }

    private static DualPayment? With(Capacity[] capacities, Cluster part, Links links, KktSystem kkt)
    {
        PartLayout layout = links.Layout;
        int[] multipliers = [.. part.Members.Where(member => layout.Quantities[member] is { IsDual: true, Terms: null })];
        Dictionary<int, (double Sum, double Size)> terms = multipliers.ToDictionary(column => column, _ => (0.0, 0.0));
        double constant = 0;
        foreach (var (place, (primal, dual, _)) in part.Pairs.Select(pair => layout.Pairs[pair]).Index())
        {
            double limit = Array.Find(capacities, capacity => capacity.OwnPair == place)?.AtZero ?? primal.Value;
            Quantity quantity = layout.Quantities[dual.Quantity];
            double factor = quantity.Role == Role.BoundMultiplier ? -limit : limit;
            Array.ForEach(quantity.Terms ?? [new(dual.Quantity, 1)], entry => Add(entry.Column, factor * entry.Value));
            constant -= factor * dual.Value;
        }

        foreach (int column in multipliers.Where(column => layout.Quantities[column].Role == Role.Multiplier))
        {
            Quantity row = layout.Quantities[kkt.QuantityOfRow(layout.Quantities[column].Origin)];
            Add(column, layout.Quantities[column].IsFree ? row.Lower : 0);
            foreach (Entry entry in row.Terms!.Where(IsFixed))
            {
                Add(column, -entry.Value * layout.Quantities[entry.Column].Lower);
            }
        }

        int largest = multipliers.DefaultIfEmpty(-1).MaxBy(column => Math.Abs(terms.GetValueOrDefault(column).Sum));
        double multiple = links.CostOf(largest) == 0 ? 0 : links.CostOf(largest) / terms[largest].Sum;
        return multiple <= 0 && double.IsFinite(multiple) && multipliers.All(IsMultiple)
            ? new(multiple, constant, capacities)
            : null;

        void Add(int column, double value) => terms[column] = (terms[column].Sum + value, terms[column].Size + Math.Abs(value));

        bool IsFixed(Entry entry) => layout.Quantities[entry.Column].Lower == layout.Quantities[entry.Column].Upper;

        bool IsMultiple(int column) => links.Of(column).Count == 0
            && Math.Abs(links.CostOf(column) - (multiple * terms[column].Sum))
                <= 10 * Tolerance.Rounding * -multiple * terms[column].Size;
    }
}
