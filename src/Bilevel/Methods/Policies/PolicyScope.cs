using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// What a policy is made of, and which of its entries may be other than zero. A column that is fixed in some period must stay
/// still. Otherwise any choice gives a true cut.
/// <para>
/// A column that the leader limits stays still too. At a limit of zero its two multipliers can grow together at no cost, and
/// would turn the least error of its moves into any slack. A column that is far too dear in all periods, such as lost load,
/// follows only the shares of its kind. Its large multipliers would slow down the search for all the other entries.
/// </para>
/// </summary>
internal sealed class PolicyScope
{
    // Far too dear: its reduced cost at the relaxation's optimum is over this share of its cost.
    private const double Dearness = 0.85;

    private readonly HashSet<int> still;
    private readonly HashSet<int> dear;
    private readonly MeritOrder[] dearOrders;

    // By period and share: the relaxation's optimum.
    private readonly double[][] start;

    /// <param name="timeline">The periods.</param>
    /// <param name="state">Their shares.</param>
    /// <param name="whole">The relaxation, solved.</param>
    public PolicyScope(Timeline timeline, PeriodState state, JointRelaxation whole)
    {
        (Timeline, State, Whole, Orders) = (timeline, state, whole, MeritOrder.Of(timeline, state));
        still = [.. timeline.Faces.Where(face => face.SeesLeader).SelectMany(face => face.Normal).Select(entry => entry.Column)];
        dear = [.. timeline.Faces.Where(IsFarTooDear).Select(face => face.BoundedPlace!.Value)];
        still.ExceptWith(state.Elimination.Solved.Keys);
        still.UnionWith(Enumerable.Range(0, timeline.ChosenCount).Where(place => !timeline.MayMove(place)));
        dear.ExceptWith(state.Elimination.Solved.Keys);
        dearOrders = Array.FindAll(Orders, order => order.Shares.Any(share => dear.Contains(state.Shares[share].Place)));
        start = Array.ConvertAll(timeline.Columns, columns => Array.ConvertAll(
            state.Shares, share => (whole.ValueOf(whole.TermOf(columns[share.Place])) - share.Lower) / share.Width));

        bool IsFarTooDear(Face face) => face.BoundedPlace is int place && face.Occurrences.TrueForAll(at =>
            whole.ValueOf(whole.MultiplierOf(at.Pair)) * face.Normal[0].Value / timeline.CostOf(at.Period, place)
                is > Dearness and < double.PositiveInfinity);
    }

    public Timeline Timeline { get; }

    public PeriodState State { get; }

    public JointRelaxation Whole { get; }

    public MeritOrder[] Orders { get; }

    /// <summary>The orders whose shares a chosen place may follow.</summary>
    public MeritOrder[] FollowedBy(int place) => still.Contains(place) ? [] : dear.Contains(place) ? dearOrders : Orders;

    /// <summary>A share at the relaxation's optimum; if an earlier period is given, its change since then.</summary>
    public double StartOf(int share, int period, int? earlier = null) =>
        start[period][share] - (earlier is int before ? start[before][share] : 0);
}
