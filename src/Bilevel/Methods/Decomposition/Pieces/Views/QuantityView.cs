using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// The view of a follower that sees the leader in its rows: its own linear program. The leader's terms in its multipliers must be
/// a multiple of D, the <see cref="DualObjective"/>. So they are when the leader is paid the prices of its own rows, and when it
/// uses no duals at all. More of D must harm neither the objective nor a linking row, such as a floor on the revenue.
/// <para>
/// On the border of cells, every optimal dual solution has an objective that is a mean of theirs, so one of the cells is at least
/// as good for the leader. On the border of the cube there are more, but none has a higher D than the cell towards the origin.
/// </para>
/// </summary>
internal sealed class QuantityView(Cluster part, LeaderAxes axes, Links links, KktSystem kkt)
{
    private readonly PartLayout layout = links.Layout;
    private readonly Entry[] costs = [.. FollowerView.CostsOf(part, links.Layout).Select(own => own.Cost)];
    private readonly Side[] sides = [.. part.Pairs.Select(pair => links.Layout.Pairs[pair].Primal)];

    /// <summary>Null if the leader has any other interest in the part's multipliers.</summary>
    public static FollowerView? Of(Cluster part, LeaderAxes axes, Links links, KktSystem kkt)
    {
        var view = new QuantityView(part, axes, links, kkt);
        return view.With([]) ?? view.With(Capacity.Of(part, axes, kkt, links.Layout));
    }

    private static bool IsLoosened(Quantity row, double multiple) =>
        (multiple > 0 && double.IsInfinity(row.Upper)) || (multiple < 0 && double.IsInfinity(row.Lower));

    // The capacities count as the leader's, which is paid their prices too.
    private FollowerView? With(Capacity[] capacities)
    {
        var objective = new DualObjective(part, axes, capacities, layout, kkt);
        double inCost = objective.MultipleIn(links.CostOf);
        Dictionary<int, double> inLinks = links.Touching(objective.Multipliers)
            .ToDictionary(row => row, row => objective.MultipleIn(column => links.EntryOf(column, row)));
        if (!(inCost <= 0 && inLinks.All(link => IsLoosened(layout.Quantities[link.Key], link.Value))))
        {
            return null;
        }

        List<int> members = part.Members.FindAll(member =>
            layout.Quantities[member].Role == Role.Variable || (member < kkt.Quantities.Count && kkt.IsFollowers(member)));
        var paid = inLinks.ToDictionary(link => link.Key, link => Paid(link.Value, objective.Constant));
        return new(members, Program(members, capacities), costs, sides, Paid(inCost, objective.Constant), paid)
        {
            Capacities = capacities,
        };
    }

    // A multiple of D is the same multiple of what the reply costs, and of what the leader's columns have changed of that. A
    // leader who is paid prices has the opposite term on the follower's variables, so that no LP is needed for the sum.
    private OtherTerms Paid(double multiple, double constant) => new(
        multiple == 0 ? [] : Array.ConvertAll(costs, cost => new Entry(cost.Column, multiple * cost.Value)),
        (sign, cell) => (sign * multiple * ((-1 * cell.Value) + (cell.Value.At(axes.Origin) - constant)))
            + -(Math.Abs(multiple) * (cell.Error + (Tolerance.Tie * (cell.Value.Size + Math.Abs(constant))))));

    private List<Quantity> Program(List<int> members, Capacity[] capacities)
    {
        // A side without a pair is implied by the others, and must not get a multiplier here either.
        HashSet<(int, double)> paired = [.. sides.Select(side => (side.Quantity, side.Value))];
        List<Quantity> quantities = layout.Extract(members, out Dictionary<int, int> places);
        foreach (var (place, member) in members.Index())
        {
            Quantity quantity = quantities[place];
            quantities[place] = quantity.Lower == quantity.Upper ? quantity : quantity.Within(
                paired.Contains((member, quantity.Lower)) ? quantity.ExactLower : double.NegativeInfinity,
                paired.Contains((member, quantity.Upper)) ? quantity.ExactUpper : double.PositiveInfinity);
        }

        foreach (Capacity capacity in capacities)
        {
            Side side = sides[capacity.OwnPair];
            Quantity own = quantities[places[side.Quantity]];
            quantities[places[side.Quantity]] =
                side.Value == own.Lower ? own with { ExactLower = capacity.Loose } : own with { ExactUpper = capacity.Loose };
        }

        return quantities;
    }
}
