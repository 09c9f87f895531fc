using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// The few columns of the leader that a family's followers see, either only in their rows or only as prices in their costs.
/// They span a cube.
/// <para>
/// A leader who is paid prices has an origin, at which it sells nothing. If that is outside its bounds, the cube reaches a little
/// towards it, since the best prices at a spot are those of the cell on that side: see <see cref="QuantityView"/>. Around prices
/// it reaches out on all sides, since a reply at a bound may tie with one beyond it.
/// </para>
/// </summary>
internal sealed class LeaderAxes
{
    // That little, as a share of a continuous range.
    private const double Reach = 1.0 / 64;

    private readonly PartLayout layout;
    private readonly List<int> columns;

    // By axis.
    private readonly double[] origins;
    private readonly Quantity[] spans;

    private LeaderAxes(List<int> columns, int[] multipliers, bool arePrices, KktSystem kkt, Links links)
    {
        (layout, this.columns, ArePrices, origins) = (links.Layout, columns, arePrices, new double[columns.Count]);
        ILookup<bool, int> byInterest = multipliers.ToLookup(column => links.CostOf(column) != 0 || links.Of(column).Count > 0);
        bool isPaid = byInterest.Contains(true);
        foreach (int column in byInterest[false].Where(column => isPaid && layout.Quantities[column].Role == Role.Multiplier))
        {
            // Revenue has no term for a row that limits what is sold, so at the origin that limit is zero.
            Quantity row = layout.Quantities[kkt.QuantityOfRow(layout.Quantities[column].Origin)];
            if (Array.FindAll(row.Terms!, term => AxisOf(term.Column) >= 0) is [Entry only] && !row.IsFree)
            {
                origins[AxisOf(only.Column)] = (double.IsFinite(row.Upper) ? row.Upper : row.Lower) / only.Value;
            }
        }

        Quantity[] stated = [.. columns.Select(column => layout.Quantities[column])];
        spans = arePrices ? Array.ConvertAll(stated, own => own.Within(own.Lower - StepOf(own), own.Upper + StepOf(own)))
            : isPaid ? [.. stated.Zip(origins, Towards)]
            : stated;
        Origin = origins.Select((value, axis) => Spot.Along(axis, ShareAt(axis, value)))
            .Aggregate(default(Spot), (a, b) => a + b);
        Cube = Polytope.Cube(Count);
        Domain = Cube.Within([.. stated.SelectMany((own, axis) => new Affine[]
        {
            new(-ShareAt(axis, own.Lower), Spot.Along(axis, 1)), new(ShareAt(axis, own.Upper), Spot.Along(axis, -1)),
        })])!;
    }

    /// <summary>By their originals.</summary>
    public List<int> Columns => columns;

    public int Count => columns.Count;

    public bool ArePrices { get; }

    public Polytope Cube { get; }

    /// <summary>The part of the cube that is within the leader's bounds.</summary>
    public Polytope Domain { get; }

    public Spot Origin { get; }

    /// <summary>Null if there are too many, or if the family does not qualify.</summary>
    public static LeaderAxes? Of(Family family, int most, KktSystem kkt, Links links)
    {
        PartLayout layout = links.Layout;
        List<int> members = [.. family.Parts.SelectMany(part => part.Members)];
        List<int> columns = [.. members.Where(IsLeadersColumn).Select(layout.OriginalOf).Distinct()];
        if (columns.Count > most || !columns.TrueForAll(IsRange))
        {
            return null;
        }

        // On its own, a part with prices is solved well by a tree, which can branch on its pairs.
        bool arePrices = !members.TrueForAll(member => IsPlain(member, withPrices: false));
        int[] multipliers = [.. members.Where(member => layout.Quantities[member].IsDualColumn)];
        return !arePrices || (family.Parts.Count > 1 && members.TrueForAll(member => IsPlain(member, withPrices: true)))
            ? new(columns, multipliers, arePrices, kkt, links)
            : null;

        bool IsLeadersColumn(int member) =>
            layout.Quantities[member] is { Role: Role.Variable } column && column.Lower < column.Upper
                && !kkt.IsFollowers(layout.OriginalOf(member));

        bool IsRange(int column) => layout.Quantities[column] is var own
            && own.Upper - own.Lower <= (own.IsInteger ? WholeAxis.MostSteps : double.MaxValue);

        bool IsPlain(int member, bool withPrices) => layout.Quantities[member] switch
        {
            { Role: Role.Row, Terms: Entry[] terms } when withPrices && kkt.IsFollowers(layout.OriginalOf(member)) =>
                !Array.Exists(terms, entry => IsLeadersColumn(entry.Column)),
            { Role: Role.Variable or Role.Row or Role.Multiplier or Role.BoundMultiplier } => true,
            { Role: Role.Stationarity, Terms: Entry[] terms } => Array.TrueForAll(
                terms, entry => layout.Quantities[entry.Column].IsDual || (withPrices && IsLeadersColumn(entry.Column))),
            _ => false,
        };
    }

    /// <summary>Those of the integers and of the continuous prices, in the order of their choices.</summary>
    public SteppedAxis[] Stepped(Links links) =>
        [.. columns.Where(column => ArePrices || SpanOf(column).IsInteger).Select(SteppedAxis (column) => SpanOf(column).IsInteger
            ? new WholeAxis(AxisOf(column), links.ChoiceOf(column), SpanOf(column).Lower, WidthOf(AxisOf(column)))
            : new RangeAxis(AxisOf(column), links.RangeChoiceOf(column))).OrderBy(axis => axis.Choice)];

    /// <summary>That of a column or of its copy, or -1.</summary>
    public int AxisOf(int column) => columns.IndexOf(layout.OriginalOf(column));

    /// <summary>A column with the bounds that the cube gives it.</summary>
    public Quantity SpanOf(int column) => spans[AxisOf(column)];

    /// <summary>A column's value at the origin.</summary>
    public double OriginOf(int column) => origins[AxisOf(column)];

    /// <summary>A column's value as a function of the spot.</summary>
    public Affine ValueOf(int column) => new(SpanOf(column).Lower, Spot.Along(AxisOf(column), WidthOf(AxisOf(column))));

    public double WidthOf(int axis) => spans[axis].Upper - spans[axis].Lower;

    /// <summary>How far along an axis a value is.</summary>
    public double ShareAt(int axis, double value) => (value - spans[axis].Lower) / WidthOf(axis);

    private static double StepOf(Quantity column) => column.IsInteger ? 1 : Reach * (column.Upper - column.Lower);

    private static Quantity Towards(Quantity column, double origin)
    {
        double step = StepOf(column);
        double end = Math.Clamp(column.IsInteger ? Whole(origin) : origin, column.Lower - step, column.Upper + step);
        return end < column.Lower ? column with { ExactLower = end }
            : end > column.Upper ? column with { ExactUpper = end }
            : column;

        double Whole(double value) =>
            value < column.Lower ? Math.Floor(value + Tolerance.Tie) : Math.Ceiling(value - Tolerance.Tie);
    }
}
