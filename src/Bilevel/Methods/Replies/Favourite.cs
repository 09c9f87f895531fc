using Bilevel.Lp;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>A bound on what a part's optima cost the leader, f'z + g'm, throughout a <see cref="Region"/>.</summary>
internal abstract class Favourite : IDisposable
{
    public static Favourite Of(Reply reply, Limits limits) => reply is QuadraticReply quadratic
        ? new QuadraticFavourite(quadratic, limits)
        : new LinearFavourite((LinearReply)reply, limits);

    /// <summary>The bound in the model's units, perhaps minus infinity.</summary>
    /// <param name="weights">By quantity: the leader's cost.</param>
    /// <param name="plan">What was replied to.</param>
    /// <param name="region">Where the reply holds.</param>
    public abstract double Least(double[] weights, double[] plan, PlanBox region);

    public abstract void Dispose();

    /// <summary>The sum of costs times values, with what errors in the values can come to either way.</summary>
    protected static (double Least, double Most) Sum(double[] costs, double[] values, double largest)
    {
        double sum = 0, error = 0;
        for (int index = 0; index < values.Length; index++)
        {
            sum += costs[index] * values[index];
            error += values[index] == 0 ? 0 : Math.Abs(costs[index]) * ErrorIn(values[index], largest);
        }

        return (sum - error, sum + error);
    }

    protected static double ErrorIn(double value, double largest) =>
        (Tolerance.Objective * Math.Abs(value)) + (Tolerance.Tie * largest);

    /// <summary>What a program's costs, in the model's units, come to at least. Minus infinity if that is not proved.</summary>
    protected static double LeastOf(CheckedLp lp)
    {
        double costUnit = Scaling.NormaliseCosts(lp.Program);
        return lp.Solve() == LpStatus.Optimal
            ? costUnit * (lp.Proof.Value - (Tolerance.Objective * lp.Proof.Magnitude))
            : double.NegativeInfinity;
    }
}
