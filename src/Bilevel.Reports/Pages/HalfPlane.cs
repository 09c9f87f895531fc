using OxyPlot;

namespace Bilevel.Reports;

/// <summary>The points with A x + B y &lt;= C. A convex region is a list of these, and may be empty, thin or unbounded.</summary>
internal readonly record struct HalfPlane(double A, double B, double C)
{
    /// <summary>The finite sides of lower &lt;= a x + b y &lt;= upper.</summary>
    public static HalfPlane[] Between(double a, double b, double lower, double upper) =>
        [.. new HalfPlane[] { new(-a, -b, -lower), new(a, b, upper) }.Where(side => double.IsFinite(side.C))];

    /// <summary>The corners of a region, in order around it.</summary>
    public static DataPoint[] Corners(HalfPlane[] region)
    {
        DataPoint[] corners = [.. region.SelectMany(side => side.EdgeIn(region)).Distinct()];
        var (x, y) = (corners.Sum(corner => corner.X) / corners.Length, corners.Sum(corner => corner.Y) / corners.Length);
        return [.. corners.OrderBy(corner => Math.Atan2(corner.Y - y, corner.X - x))];
    }

    /// <summary>
    /// The finite ends of the part of this one's boundary line that lies in a region; one point of it if it has no end.
    /// </summary>
    public DataPoint[] EdgeIn(HalfPlane[] region)
    {
        if (A == 0 && B == 0)
        {
            return [];
        }

        // The line is (x + t dx, y + t dy), and each side of the region bounds t.
        var (x, y, dx, dy) = B != 0 ? (0, C / B, 1, -A / B) : (C / A, 0.0, 0.0, 1.0);
        var (first, last) = (double.NegativeInfinity, double.PositiveInfinity);
        foreach (HalfPlane side in region)
        {
            double rate = Difference(side.A * dx, -side.B * dy);
            double room = Difference(side.C, (side.A * x) + (side.B * y));
            (first, last) = rate > 0 ? (first, Math.Min(last, room / rate))
                : rate < 0 ? (Math.Max(first, room / rate), last)
                : (first, last);
            if ((rate == 0 && room < 0) || (first > last && Difference(first, last) > 0))
            {
                return [];
            }
        }

        double[] ends = [.. new[] { first, Difference(last, first) > 0 ? last : first }.Where(double.IsFinite)];
        return [.. ends.DefaultIfEmpty(0).Select(t => new DataPoint(x + (t * dx), y + (t * dy)))];
    }

    // Zero where only rounding tells the two apart, whatever their units.
    private static double Difference(double a, double b) =>
        double.IsFinite(a - b) && Math.Abs(a - b) <= 1e-11 * Math.Abs(a) ? 0 : a - b;
}
