using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>The few columns of the leader that a family's followers see, and only in their rows. They span a cube.</summary>
/// <param name="layout">The whole.</param>
/// <param name="columns">By their originals.</param>
internal sealed class LeaderAxes(PartLayout layout, List<int> columns)
{
    public List<int> Columns => columns;

    public int Count => columns.Count;

    public Polytope Cube { get; } = Polytope.Cube(columns.Count);

    /// <summary>Where all of the columns are zero.</summary>
    public Spot Zero { get; } = columns.Index().Aggregate(default(Spot), (sum, axis) => layout.Quantities[axis.Item] is var own
        ? sum + Spot.Along(axis.Index, -own.Lower / (own.Upper - own.Lower))
        : sum);

    public bool HoldZero => columns.TrueForAll(column => layout.Quantities[column] is { Lower: <= 0, Upper: >= 0 });

    /// <summary>Null if there are too many, or if the family does not qualify.</summary>
    public static LeaderAxes? Of(Family family, int most, KktSystem kkt, PartLayout layout)
    {
        List<int> members = [.. family.Parts.SelectMany(part => part.Members)];
        List<int> columns = [.. members.Where(IsLeadersColumn).Select(layout.OriginalOf).Distinct()];
        return columns.Count <= most && columns.TrueForAll(IsRange) && members.TrueForAll(IsPlain) ? new(layout, columns) : null;

        bool IsLeadersColumn(int member) =>
            layout.Quantities[member] is { Role: Role.Variable } column && column.Lower < column.Upper
                && !kkt.IsFollowers(layout.OriginalOf(member));

        bool IsRange(int column) => layout.Quantities[column] is var own
            && own.Upper - own.Lower <= (own.IsInteger ? WholeAxis.MostSteps : double.MaxValue);

        bool IsPlain(int member) => layout.Quantities[member] switch
        {
            { Role: Role.Variable or Role.Row or Role.Multiplier or Role.BoundMultiplier } => true,
            { Role: Role.Stationarity, Terms: Entry[] terms } =>
                Array.TrueForAll(terms, entry => layout.Quantities[entry.Column].IsDual),
            _ => false,
        };
    }

    /// <summary>Those of the integers, in the order of their choices.</summary>
    public WholeAxis[] Wholes(Links links) =>
        [.. from column in columns
            let own = layout.Quantities[column]
            where own.IsInteger
            orderby links.ChoiceOf(column)
            select new WholeAxis(AxisOf(column), links.ChoiceOf(column), own.Lower, own.Upper - own.Lower)];

    /// <summary>That of a column or of its copy, or -1.</summary>
    public int AxisOf(int column) => columns.IndexOf(layout.OriginalOf(column));

    /// <summary>The value of a column or of its copy, as a function of the spot.</summary>
    public Affine ValueOf(int column) => layout.Quantities[column] is var own
        ? new(own.Lower, Spot.Along(AxisOf(column), own.Upper - own.Lower))
        : default;
}
