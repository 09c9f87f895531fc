using Bilevel.Lp;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The <see cref="Favourite"/> of a part with linear costs. Its two terms are independent, and without a tie each is just
/// evaluated.
/// <para>With tied values, f'z is minimised over the z that are tight where the reply binds and meet the loosest of the other
/// inequalities. With tied multipliers, g'm is minimised over the feasible m that vanish where the reply is slack. The dual of
/// that has the part's own matrix and costs c: the least g'm is the greatest -c'd over the steps d with Sign * d &gt;= -g at each
/// inequality that is not slack. So any such step gives a bound.</para>
/// </summary>
internal sealed class LinearFavourite(LinearReply reply, Limits limits) : Favourite
{
    private readonly FollowerPart part = reply.Part;
    private CheckedLp? ofValues;
    private CheckedLp? ofSteps;

    public override double Least(double[] weights, double[] plan, PlanBox region) =>
        LeastOfValues(weights, plan, region) + LeastOfMultipliers(weights);

    public override void Dispose()
    {
        ofValues?.Dispose();
        ofSteps?.Dispose();
    }

    private static double WeightOf(Inequality side, double[] weights) =>
        side.Multiplier.Column < 0 ? 0 : weights[side.Multiplier.Column] * side.Multiplier.Value;

    // The most by which a point's columns, or the rows computed from them, miss their bounds, and the largest of them.
    private static (double Missed, double Largest) Misses(LinearProgram program, double[] values)
    {
        double missed = 0, largest = 0;
        for (int variable = 0; variable < program.Size; variable++)
        {
            double value =
                variable < program.Columns ? values[variable] : program.Matrix.Activity(variable - program.Columns, values);
            missed = Math.Max(missed, Math.Max(program.Lower[variable] - value, value - program.Upper[variable]));
            largest = Math.Max(largest, Math.Abs(value));
        }

        return (missed, largest);
    }

    private static void Open(LinearProgram program)
    {
        for (int variable = 0; variable < program.Size; variable++)
        {
            (program.Lower[variable], program.Upper[variable]) = (double.NegativeInfinity, double.PositiveInfinity);
        }
    }

    // False if the variable's bounds then cross.
    private static bool Tighten(LinearProgram program, int variable, int sign, double bound)
    {
        ref double end = ref (sign > 0 ? program.Lower : program.Upper)[variable];
        end = sign * (bound - end) > 0 ? bound : end;
        return program.Lower[variable] <= program.Upper[variable];
    }

    private CheckedLp NewLp() => new(part.Program.CopyWithOwnScales(), limits with { Bytes = 0 });

    private double LeastOfValues(double[] weights, double[] plan, PlanBox region)
    {
        if (Array.TrueForAll(part.Quantities, quantity => weights[quantity] == 0))
        {
            return 0;
        }

        double[] costs = new double[part.Program.Size];
        for (int column = 0; column < part.Quantities.Length; column++)
        {
            costs[column] = weights[part.Quantities[column]] * part.Units[column];
        }

        if (!reply.HasTiedValues)
        {
            return Sum(costs, reply.Values[..costs.Length], reply.Largest).Least;
        }

        LinearProgram program = (ofValues ??= NewLp()).Program;
        Open(program);
        bool isOrdered = true;
        for (int index = 0; index < part.Inequalities.Length; index++)
        {
            Inequality side = part.Inequalities[index];
            double unit = part.Units[side.Variable];
            isOrdered &= Tighten(program, side.Variable, side.Sign, side.LoosestIn(region) / unit)
                && (!reply.IsBinding[index] || Tighten(program, side.Variable, -side.Sign, side.BoundAt(plan) / unit));
        }

        costs.CopyTo(program.Cost, 0);
        return isOrdered ? LeastOf(ofValues) : double.NegativeInfinity;
    }

    private double LeastOfMultipliers(double[] weights)
    {
        double sum = 0, largest = 0;
        for (int index = 0; index < part.Inequalities.Length; index++)
        {
            Inequality side = part.Inequalities[index];
            if (!reply.IsSlack[index] && WeightOf(side, weights) is not 0 and double weight)
            {
                var (multiplier, unit) = (reply.Multipliers[index], part.Units[side.Variable]);
                double error = ErrorIn(multiplier, reply.LargestDual * reply.CostUnit / unit);
                sum += (weight * multiplier) - (Math.Abs(weight) * error);
                largest = Math.Max(largest, Math.Abs(weight) / unit);
            }
        }

        return largest > 0 && reply.HasTiedMultipliers ? LeastByStep(weights, Math.ScaleB(1, Math.ILogB(largest))) : sum;
    }

    private double LeastByStep(double[] weights, double stepUnit)
    {
        LinearProgram program = (ofSteps ??= NewLp()).Program;
        Open(program);
        double smallest = 1, noise = program.Scales.WeightNoise;
        for (int index = 0; index < part.Inequalities.Length; index++)
        {
            Inequality side = part.Inequalities[index];
            double weight = WeightOf(side, weights), bound = -side.Sign * weight / (part.Units[side.Variable] * stepUnit);
            if (!reply.IsSlack[index] && !Tighten(program, side.Variable, side.Sign, bound))
            {
                return double.NegativeInfinity;
            }

            smallest = Math.Abs(weight) <= noise ? smallest : Math.Min(smallest, Math.Abs(bound));
        }

        reply.Costs.CopyTo(program.Cost, 0);
        for (int attempt = 0; attempt < 2 && ofSteps.Solve(needsBound: false) == LpStatus.Optimal; attempt++)
        {
            // To miss a bound is to change g, which must not be able to hide one of its entries.
            var (missed, largest) = Misses(program, ofSteps.Values);
            if (missed <= Math.Min(Tolerance.Tie * largest, Tolerance.HiddenCost * smallest))
            {
                return -reply.CostUnit * stepUnit * Sum(program.Cost, ofSteps.Values, largest).Most;
            }

            ofSteps.Refactorise();
        }

        return double.NegativeInfinity;
    }
}
