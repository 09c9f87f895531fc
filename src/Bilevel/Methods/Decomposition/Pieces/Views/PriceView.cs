using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// The view of a follower that sees the leader in its costs: its dual program. It minimises (c + Bp)'y, so in each cell its value
/// V(p) is affine, with c'y = V(0), and with the quantities B'y on which the prices are paid as its slope. The leader's terms in
/// y must be made of those, as a plant's output and a revenue are. Its terms in the multipliers may be any.
/// <para>
/// On the border of cells, c'y and B'y are any mean of theirs, and the leader may want that, to use up a budget. So the pieces
/// are only the corners of the replies: a linear function is least at one of them, but no pair or row may rule one out.
/// </para>
/// </summary>
internal sealed class PriceView
{
    private readonly LeaderAxes axes;
    private readonly double constant;

    // The follower's variables that are not fixed, and the fixed columns with their values.
    private readonly Priced[] variables;
    private readonly Entry[] given;

    private PriceView(Cluster part, LeaderAxes axes, PartLayout layout, double constant)
    {
        (this.axes, this.constant) = (axes, constant);
        variables = [.. FollowerView.CostsOf(part, layout).Select(own =>
            new Priced(own.Cost.Column, own.Cost.Value, Array.FindAll(own.Terms, term => axes.AxisOf(term.Column) >= 0)))];
        given = [.. from member in part.Members
                    let own = layout.Quantities[member]
                    where own.Role == Role.Variable && own.Lower == own.Upper
                    select new Entry(member, own.Lower)];
    }

    /// <summary>Null if the leader has any other interest in the part's variables.</summary>
    public static FollowerView? Of(Cluster part, LeaderAxes axes, Links links, KktSystem kkt)
    {
        PartLayout layout = links.Layout;
        var objective = new DualObjective(part, axes, capacities: [], layout, kkt);
        var view = new PriceView(part, axes, layout, objective.Constant);
        Dictionary<int, OtherTerms> inLinks = [];
        foreach (int row in links.Touching(view.variables.Select(own => own.Column).Concat(view.given.Select(own => own.Column))))
        {
            if (view.TermsIn(column => links.EntryOf(column, row)) is not OtherTerms terms)
            {
                return null;
            }

            inLinks[row] = terms;
        }

        List<int> members = part.Members.FindAll(member => layout.Quantities[member].IsDual || axes.AxisOf(member) >= 0);
        IEnumerable<Entry> restricted = FollowerView.RestrictionsOf(part, layout, kkt).SelectMany(row => row.Terms!);
        return view.TermsIn(links.CostOf) is OtherTerms inCost && restricted.All(term => axes.AxisOf(term.Column) >= 0)
            ? new(
                members,
                layout.Extract(members, out _),
                Array.ConvertAll(objective.Terms, term => new Entry(term.Column, -term.Value)),
                [.. part.Pairs.Select(pair => layout.Pairs[pair].Dual)],
                inCost,
                inLinks)
            : null;
    }

    // Null unless the coefficients are a multiple of c plus one of each column of B.
    private OtherTerms? TermsIn(Func<int, double> coefficientOf)
    {
        Priced? rival = variables.Where(own => own.Prices.Length == 0 && own.Cost != 0).MaxBy(own => Math.Abs(own.Cost));
        double multiple = rival is null ? 0 : coefficientOf(rival.Column) / rival.Cost;
        double?[] rates = new double?[axes.Count];
        foreach (var (column, cost, prices) in variables.OrderBy(own => own.Prices.Length))
        {
            double rest = coefficientOf(column) - (multiple * cost), size = Math.Abs(multiple * cost);
            foreach (Entry price in prices.OrderBy(price => rates[axes.AxisOf(price.Column)] is null))
            {
                double share = price.Value * (rates[axes.AxisOf(price.Column)] ??= rest / price.Value);
                (rest, size) = (rest - share, size + Math.Abs(share));
            }

            if (!(Math.Abs(rest) <= 10 * Tolerance.Rounding * size))
            {
                return null;
            }
        }

        // The program's value is the constant less V.
        Spot way = rates.Select((rate, axis) => Spot.Along(axis, (rate ?? 0) / axes.WidthOf(axis)))
            .Aggregate(multiple * axes.Origin, (a, b) => a + b);
        double[] fixedTerms = [multiple * constant, .. given.Select(own => coefficientOf(own.Column) * own.Value)];
        var (sum, reach) = (fixedTerms.Sum(), new Affine(multiple, way).Size);
        double rounding = Tolerance.Tie * fixedTerms.Sum(Math.Abs);
        return new([], (sign, cell) => new(
            (sign * (sum - (multiple * cell.Value.Constant) - cell.Value.Slope.Dot(way)))
                - (reach * (cell.Error + (Tolerance.Tie * cell.Value.Size))) - rounding,
            default));
    }

    private sealed record Priced(int Column, double Cost, Entry[] Prices);
}
