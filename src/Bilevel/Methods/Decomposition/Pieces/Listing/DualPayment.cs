using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// The leader's terms in a part's multipliers, where those are a multiple of D, the follower's dual objective with the leader's
/// columns at their origin. So they are when the leader is paid the prices of its own rows, and when it uses no duals at all.
/// More of D must harm neither the objective nor a linking row, such as a floor on the revenue.
/// <para>
/// On the border of cells, every optimal dual solution has an objective that is a mean of theirs, so one of the cells is at least
/// as good for the leader. On the border of the cube there are more, but none has a higher D than the cell towards the origin.
/// </para>
/// </summary>
internal sealed class DualPayment
{
    private readonly LeaderAxes axes;

    // By multiplier: its coefficient in D, and the sum of the sizes of what that is made of.
    private readonly Dictionary<int, (double Sum, double Size)> terms;

    // The share of D that is not in the multipliers.
    private readonly double constant;

    private DualPayment(Cluster part, LeaderAxes axes, Capacity[] capacities, Links links, KktSystem kkt)
    {
        (this.axes, Capacities) = (axes, capacities);
        PartLayout layout = links.Layout;
        int[] multipliers = [.. part.Members.Where(member => layout.Quantities[member] is { IsDual: true, Terms: null })];
        terms = multipliers.ToDictionary(column => column, _ => (0.0, 0.0));
        foreach (var (place, (primal, dual, _)) in part.Pairs.Select(pair => layout.Pairs[pair]).Index())
        {
            double limit = Array.Find(capacities, capacity => capacity.OwnPair == place)?.AtOrigin ?? primal.Value;
            Quantity quantity = layout.Quantities[dual.Quantity];
            double factor = quantity.Role == Role.BoundMultiplier ? -limit : limit;
            Array.ForEach(quantity.Terms ?? [new(dual.Quantity, 1)], entry => Add(entry.Column, factor * entry.Value));
            constant -= factor * dual.Value;
        }

        foreach (int column in multipliers.Where(column => layout.Quantities[column].Role == Role.Multiplier))
        {
            Quantity row = layout.Quantities[kkt.QuantityOfRow(layout.Quantities[column].Origin)];
            Add(column, layout.Quantities[column].IsFree ? row.Lower : 0);
            foreach (Entry entry in row.Terms!)
            {
                Add(column, -entry.Value * GivenValueOf(entry.Column));
            }
        }

        InCost = MultipleIn(links.CostOf);
        InLinks = links.Touching(multipliers)
            .ToDictionary(row => row, row => MultipleIn(column => links.Of(column).Find(entry => entry.Column == row).Value));

        void Add(int column, double value) => terms[column] = (terms[column].Sum + value, terms[column].Size + Math.Abs(value));

        double GivenValueOf(int column) => axes.AxisOf(column) >= 0 ? axes.OriginOf(column)
            : layout.Quantities[column] is var own && own.Lower == own.Upper ? own.Lower
            : 0;
    }

    /// <summary>The follower's limits that count as the leader's, whose prices it is paid too.</summary>
    public Capacity[] Capacities { get; }

    /// <summary>The multiple in the leader's cost.</summary>
    public double InCost { get; }

    /// <summary>By linking row that has one: the multiple.</summary>
    public Dictionary<int, double> InLinks { get; }

    /// <summary>Null if the leader has any other interest in the part's multipliers.</summary>
    public static DualPayment? Of(Cluster part, LeaderAxes axes, Links links, KktSystem kkt)
    {
        return With([]) ?? With(Capacity.Of(part, axes, kkt, links.Layout));

        DualPayment? With(Capacity[] capacities) =>
            new DualPayment(part, axes, capacities, links, kkt) is { InCost: <= 0 } payment
            && payment.InLinks.All(link => IsLoosened(links.Layout.Quantities[link.Key], link.Value))
                ? payment
                : null;

        static bool IsLoosened(Quantity row, double multiple) =>
            (multiple > 0 && double.IsInfinity(row.Upper)) || (multiple < 0 && double.IsInfinity(row.Lower));
    }

    /// <summary>
    /// In a cell: a multiple of those terms, less the same multiple of the follower's value, and less what both may be off by. A
    /// leader who is paid prices has such a term on the follower's variables, which then needs no LP.
    /// </summary>
    public Affine Below(double multiple, Cell cell)
    {
        double error = cell.Error + (Tolerance.Tie * (cell.Value.Size + Math.Abs(constant)));
        return (multiple * ((-1 * cell.Value) + (cell.Value.At(axes.Origin) - constant))) + -(Math.Abs(multiple) * error);
    }

    // Not a number if the coefficients are no multiple.
    private double MultipleIn(Func<int, double> coefficientOf)
    {
        int largest = terms.Keys.DefaultIfEmpty(-1).MaxBy(column => Math.Abs(terms.GetValueOrDefault(column).Sum));
        double multiple = largest < 0 || coefficientOf(largest) == 0 ? 0 : coefficientOf(largest) / terms[largest].Sum;
        return double.IsFinite(multiple) && terms.All(term => Math.Abs(coefficientOf(term.Key) - (multiple * term.Value.Sum))
            <= 10 * Tolerance.Rounding * Math.Abs(multiple) * term.Value.Size)
            ? multiple
            : double.NaN;
    }
}
