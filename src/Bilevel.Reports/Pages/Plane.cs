using OxyPlot;

namespace Bilevel.Reports;

/// <summary>
/// The geometry of a model with two variables: the leader's x across, and the follower's y up.
/// <para>
/// The follower minimises g(x) y, where g(x) = c + q x. Where g is positive it replies on the lower edges of its own region,
/// where g is negative on the upper edges, and where g is zero with every y. With no such edge it has no optimum. It does
/// not see the leader's rows, so those only decide which of its replies are feasible.
/// </para>
/// </summary>
internal sealed class Plane
{
    private const int MostWholeValues = 200;

    private readonly bool isWhole;
    private readonly double c, q;

    /// <param name="model">A model with two variables.</param>
    /// <param name="relax">Whose integrality is dropped.</param>
    public Plane(Model model, Relaxation relax)
    {
        Variable[] variables = [.. model.Variables.OrderBy(variable => variable.Level != model.Leader)];
        (X, Y) = (variables[0], variables[1]);
        HasReplies = X.Level == model.Leader && Y.Level != model.Leader && !(Y.IsInteger && relax == Relaxation.None)
            && Y.Level.Objective.CoefficientOf(Y * Y) == 0 && Y.Level.Rows.All(row => row.Expression.IsLinearInVariables);
        isWhole = X.IsInteger && relax != Relaxation.All;
        int sign = Y.Level.Sense == Sense.Minimize ? 1 : -1;
        (c, q) = (sign * Y.Level.Objective.CoefficientOf(Y), sign * Y.Level.Objective.CoefficientOf(X * Y));
        Row[] rows = [.. model.Rows.Where(row => row.Expression.IsLinearInVariables)];
        HasHiddenRows = rows.Length < model.Rows.Count;
        HalfPlane[] bounds = [.. HalfPlane.Between(1, 0, X.Lower, X.Upper), .. HalfPlane.Between(0, 1, Y.Lower, Y.Upper)];
        Own = [.. bounds, .. rows.Where(row => row.Level == Y.Level).SelectMany(Sides)];
        Joint = [.. bounds, .. rows.SelectMany(Sides)];
    }

    public Variable X { get; }

    public Variable Y { get; }

    /// <summary>Whether one variable is the leader's and one a follower's, which solves a linear program.</summary>
    public bool HasReplies { get; }

    /// <summary>Whether there are rows with duals or products, which are no half-planes.</summary>
    public bool HasHiddenRows { get; }

    /// <summary>The follower's rows and all bounds.</summary>
    public HalfPlane[] Own { get; }

    /// <summary>All rows and bounds.</summary>
    public HalfPlane[] Joint { get; }

    /// <summary>
    /// The follower's optimal replies within a bounded part of <see cref="Own"/>: points, segments and, for a tie, areas.
    /// </summary>
    public DataPoint[][] Replies(HalfPlane[] region)
    {
        HalfPlane[] positive = [.. region, new(-q, 0, c)], negative = [.. region, new(q, 0, -c)];
        IEnumerable<DataPoint[]> pieces = c == 0 && q == 0 ? [HalfPlane.Corners(region)]
            : Own.Where(side => side.B != 0).Select(side => side.EdgeIn(side.B < 0 ? positive : negative))
                .Append(new HalfPlane(q, 0, -c).EdgeIn(region));
        return [.. pieces.Where(piece => piece.Length > 0)];
    }

    /// <summary>The replies that the leader can have, within a window.</summary>
    public DataPoint[][] Feasible(OxyRect window)
    {
        HalfPlane[] region = [.. Joint, .. Sides(window)];
        return !ShowsWholeValues(window) ? Replies(region) :
        [
            .. from step in Enumerable.Range(0, (int)window.Width + 1)
               let x = Math.Ceiling(window.Left) + step
               from piece in Replies([.. region, .. HalfPlane.Between(1, 0, x, x)])
               select piece,
        ];
    }

    /// <summary>Whether x is an integer with few enough values in the window to tell apart.</summary>
    public bool ShowsWholeValues(OxyRect window) => isWhole && window.Width <= MostWholeValues;

    /// <summary>A window around the given points, the region's corners and the replies to the leader's choices there.</summary>
    public OxyRect Window(DataPoint[] marks)
    {
        DataPoint[] points = HalfPlane.Corners(Joint) is { Length: > 0 } corners ? [.. corners, .. marks]
            : [.. HalfPlane.Corners(Own), .. Joint.SelectMany(side => side.EdgeIn([])), .. marks];
        var (left, right) = Span(points.Select(point => point.X));
        HalfPlane[] strip = [.. Own, .. HalfPlane.Between(1, 0, left, right)];
        var (bottom, top) =
            Span((HasReplies ? Replies(strip) : []).SelectMany(piece => piece).Concat(points).Select(point => point.Y));
        return new(left, bottom, right - left, top - bottom);
    }

    public static HalfPlane[] Sides(OxyRect window) =>
        [.. HalfPlane.Between(1, 0, window.Left, window.Right), .. HalfPlane.Between(0, 1, window.Top, window.Bottom)];

    private static (double Least, double Most) Span(IEnumerable<double> values)
    {
        var (least, most) = (values.DefaultIfEmpty().Min(), values.DefaultIfEmpty().Max());
        double margin = most - least > 1e-9 * Math.Abs(most) ? 0.15 * (most - least) : most == 0 ? 1 : Math.Abs(most) / 2;
        return (least - margin, most + margin);
    }

    private HalfPlane[] Sides(Row row) =>
        HalfPlane.Between(row.Expression.CoefficientOf(X), row.Expression.CoefficientOf(Y), row.Lower, row.Upper);
}
