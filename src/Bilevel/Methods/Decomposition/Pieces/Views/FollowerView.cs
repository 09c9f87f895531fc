using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// The half of a follower's optimality conditions in which the leader's columns stand, as a linear program whose value is convex
/// in them. That is its primal in a <see cref="QuantityView"/>, and its dual in a <see cref="PriceView"/>. A list calls the
/// solutions of this half replies, and those of the other half multipliers.
/// </summary>
/// <param name="Members">The program's columns and rows in the layout, with those of the leader.</param>
/// <param name="Quantities">By member: with its bounds in the program, and its terms by their places among the members.</param>
/// <param name="Costs">What is minimised, by the layout's columns.</param>
/// <param name="Sides">By pair of the part: its side in this half.</param>
/// <param name="InCost">The leader's cost of the other half.</param>
/// <param name="InLinks">By linking row that has any: its terms in the other half.</param>
internal sealed record FollowerView(
    List<int> Members, List<Quantity> Quantities, Entry[] Costs, Side[] Sides, OtherTerms InCost,
    Dictionary<int, OtherTerms> InLinks)
{
    /// <summary>Limits that the program goes without.</summary>
    public Capacity[] Capacities { get; init; } = [];

    /// <summary>Null if the leader's interest in the other half rules out a list.</summary>
    public static FollowerView? Of(Cluster part, LeaderAxes axes, Links links, KktSystem kkt) =>
        axes.ArePrices ? PriceView.Of(part, axes, links, kkt) : QuantityView.Of(part, axes, links, kkt);

    /// <summary>By a follower's variable that is not fixed: its cost at zero prices, and its stationarity row's terms.</summary>
    public static IEnumerable<(Entry Cost, Entry[] Terms)> CostsOf(Cluster part, PartLayout layout) =>
        from member in part.Members
        let row = layout.Quantities[member]
        where row.Role == Role.Stationarity
        select (new Entry(row.Origin, -(double.IsFinite(row.Lower) ? row.ExactLower : row.ExactUpper)), row.Terms!);

    /// <summary>The leader's rows within a part, which the follower does not see. One that was added repeats a link.</summary>
    public static Quantity[] RestrictionsOf(Cluster part, PartLayout layout, KktSystem kkt) =>
        [.. from member in part.Members
            where member < kkt.Quantities.Count && layout.Quantities[member].Role == Role.Row && !kkt.IsFollowers(member)
            select layout.Quantities[member]];
}

/// <summary>What a linear form in the other half comes to, by strong duality.</summary>
/// <param name="InReply">Terms in the reply that stand for a share of it.</param>
/// <param name="Below">For 1 or -1 and a cell: what is nowhere there above the rest times that sign.</param>
internal sealed record OtherTerms(Entry[] InReply, Func<int, Cell, Affine> Below)
{
    public static OtherTerms None { get; } = new([], (_, _) => default);
}
