using Bilevel.Lp;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The <see cref="Favourite"/> of a part with squares. Without a tie it is just evaluated. With one, it is minimised over the
/// <see cref="PartConditions"/> in the region, with the side of each pair that all optima there share, if there is one.
/// </summary>
internal sealed class QuadraticFavourite(QuadraticReply reply, Limits limits) : Favourite
{
    private readonly PartConditions conditions = reply.Part.Conditions!;
    private CheckedLp? lp;

    public override double Least(double[] weights, double[] plan, PlanBox region)
    {
        double[] costs = new double[conditions.Quantities.Length];
        for (int column = reply.Part.Links.Length; column < conditions.Program.Columns; column++)
        {
            costs[column] = weights[conditions.Quantities[column]] * conditions.Units[column];
        }

        if (!reply.HasTiedValues || Array.TrueForAll(costs, cost => cost == 0))
        {
            return Sum(costs, reply.Point[..costs.Length], reply.Point.Max(Math.Abs)).Least;
        }

        LinearProgram program = (lp ??= new(conditions.Program.CopyWithOwnScales(), limits with { Bytes = 0 })).Program;
        conditions.Load(program, region.Lower, region.Upper);
        foreach (var (index, slack, multiplier) in conditions.Pairs)
        {
            if (reply.IsSlack[index] || reply.IsBinding[index])
            {
                (reply.IsSlack[index] ? multiplier : slack).HoldIn(program);
            }
        }

        costs.CopyTo(program.Cost, 0);
        return LeastOf(lp);
    }

    public override void Dispose() => lp?.Dispose();
}
