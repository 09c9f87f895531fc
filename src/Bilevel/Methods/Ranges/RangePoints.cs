using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Points for a <see cref="RangeSearch"/>. With the leader fixed at a box's optimum, the <see cref="DualityProgram"/> is exact
/// and takes the leader's favourite among all ties. A <see cref="PieceDescent"/> frees the leader again from there.
/// </summary>
internal sealed class RangePoints(Problem problem, DualityProgram program, Limits limits)
{
    // The leader is fixed in one of so many boxes.
    private const int BoxesPerPoint = 10;

    // Of the search's effort: for descents from points that are no better than the best.
    private const double DescentShare = 0.1;

    private long boxes, effortOfDescents;

    /// <param name="optimum">That of a box which may hold a better point.</param>
    /// <param name="isLeaf">Whether this is its last chance.</param>
    public void Consider(BoxOptimum optimum, bool isLeaf)
    {
        if (boxes++ % BoxesPerPoint != 0 && !isLeaf)
        {
            return;
        }

        BoxOptimum? found = program.Solve(PlanAt(optimum.Point), optimum.Basis);
        long before = limits.Meter.Effort;
        if (found is { Bound: < double.PositiveInfinity }
            && (found.Bound < problem.Incumbent.Cutoff || effortOfDescents < DescentShare * before))
        {
            using var descent = new PieceDescent(problem.Program, problem.Incumbent, limits, found.Point);
            while (descent.Step())
            {
                limits.Deadline.ThrowIfPassed();
            }

            effortOfDescents += limits.Meter.Effort - before;
        }
    }

    private Dictionary<int, Extent> PlanAt(double[] point) => program.Choices.ToDictionary(quantity => quantity, quantity =>
    {
        Quantity stated = problem.Kkt.Quantities[quantity];
        double value = Math.Clamp(stated.IsInteger ? Math.Round(point[quantity]) : point[quantity], stated.Lower, stated.Upper);
        return new Extent(value, value);
    });
}
