using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Points for a <see cref="RangeSearch"/>. With the leader fixed at a box's optimum, the <see cref="DualityProgram"/> is exact
/// and takes the leader's favourite among all ties. With squares it is not, and the followers are asked. A
/// <see cref="PieceDescent"/> frees the leader again from there.
/// </summary>
internal sealed class RangePoints(Problem problem, DualityProgram program, Limits limits) : IDisposable
{
    // The leader is fixed in one of so many boxes.
    private const int BoxesPerPoint = 10;

    // Of the search's effort: for descents from points that are no better than the best.
    private const double DescentShare = 0.1;

    private long boxes, effortOfDescents;
    private FollowerOracle? oracle;

    /// <param name="optimum">That of a box which may hold a better point.</param>
    /// <param name="isLeaf">Whether this is its last chance.</param>
    public void Consider(BoxOptimum optimum, bool isLeaf)
    {
        if (boxes++ % BoxesPerPoint != 0 && !isLeaf)
        {
            return;
        }

        var (value, point) = problem.Kkt.HasSquares ? RepliesTo(optimum) : FavouriteAt(optimum);
        long before = limits.Meter.Effort;
        if (value < double.PositiveInfinity && (value < problem.Incumbent.Cutoff || effortOfDescents < DescentShare * before))
        {
            using var descent = new PieceDescent(problem.Program, problem.Incumbent, limits, point);
            while (descent.Step())
            {
                limits.Deadline.ThrowIfPassed();
            }

            effortOfDescents += limits.Meter.Effort - before;
        }
    }

    public void Dispose() => oracle?.Dispose();

    // The value is in the program's units, and infinite without a point.
    private (double Value, double[] Point) FavouriteAt(BoxOptimum optimum) => program.Solve(
        program.Choices.ToDictionary(choice => choice, choice => new Extent(Nearest(choice, optimum), Nearest(choice, optimum))),
        optimum.Basis) is BoxOptimum found
        ? (found.Bound, found.Point)
        : (double.PositiveInfinity, []);

    private (double Value, double[] Point) RepliesTo(BoxOptimum optimum)
    {
        double[] plan = Array.ConvertAll(problem.Levels.Leaders, quantity => Nearest(quantity, optimum));
        return (oracle ??= new(problem.Levels, limits)).Ask(plan) is null && oracle.Point(plan) is var point
            ? (problem.Kkt.Objective.Sum(point) / problem.Program.Unit, point)
            : (double.PositiveInfinity, []);
    }

    private double Nearest(int quantity, BoxOptimum optimum)
    {
        var (stated, value) = (problem.Kkt.Quantities[quantity], optimum.Point[quantity]);
        return Math.Clamp(stated.IsInteger ? Math.Round(value) : value, stated.Lower, stated.Upper);
    }
}
