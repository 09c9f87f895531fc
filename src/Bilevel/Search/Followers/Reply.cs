using Bilevel.Lp;

namespace Bilevel.Search;

/// <summary>
/// One optimum z* of a <see cref="FollowerPart"/> at a plan, with multipliers m*, kept warm from plan to plan.
/// <para>Every optimal z is tight wherever m* is positive, and all optimal multipliers vanish wherever z* is slack. Floating
/// point calls an inequality slack or binding only by a clear margin, and leaves it undecided otherwise, which can only admit
/// more optima. If no more is undecided than the basis accounts for, the basis is optimal in exact terms too. Else there is a
/// tie, which <see cref="SolveExactly"/> settles.</para>
/// </summary>
internal abstract class Reply(FollowerPart part) : IDisposable
{
    public FollowerPart Part { get; protected set; } = part;

    /// <summary>Changes whenever the outcome may have.</summary>
    public long Version { get; protected set; }

    /// <summary>Optimal, infeasible or unbounded. A <see cref="QuadraticReply"/> may also be in doubt.</summary>
    public LpStatus Status { get; protected set; }

    /// <summary>Whether the outcome may be another at other prices.</summary>
    public abstract bool RestsOnPrices { get; }

    /// <summary>By column, and with linear costs by row too: z*, scaled.</summary>
    public double[] Values { get; protected set; } = [];

    /// <summary>By inequality: its slack at z*, scaled.</summary>
    public double[] Slacks { get; } = new double[part.Inequalities.Length];

    /// <summary>By inequality: m*, in the model's units. With squares, only those that have a column are given.</summary>
    public double[] Multipliers { get; } = new double[part.Inequalities.Length];

    /// <summary>By inequality: whether its slack is certainly positive.</summary>
    public bool[] IsSlack { get; } = new bool[part.Inequalities.Length];

    /// <summary>By inequality: whether its multiplier is certainly positive, or it is part of a proof of infeasibility.</summary>
    public bool[] IsBinding { get; } = new bool[part.Inequalities.Length];

    /// <summary>Whether other values may be optimal too, here or where the inequalities that do not bind are looser.</summary>
    public bool HasTiedValues { get; protected set; }

    /// <summary>Whether other multipliers may be optimal too.</summary>
    public bool HasTiedMultipliers { get; protected set; }

    /// <summary>The scaled slack below which floating point decides nothing.</summary>
    public double Margin => Tolerance.Negligible + (Tolerance.Degenerate * Largest);

    /// <summary>The largest size among the <see cref="Values"/>.</summary>
    public double Largest { get; protected set; }

    /// <summary>By variable: z* in the model's units, if that is known exactly.</summary>
    public Rational[]? ExactValues { get; protected set; }

    /// <summary>The plan that the outcome belongs to; null during a solve.</summary>
    protected double[]? Plan { get; set; }

    public static Reply Of(FollowerPart part, Limits limits) =>
        part.Conditions is null ? new LinearReply(part, limits) : new QuadraticReply(part, limits);

    /// <summary>Whether an inequality is binding or undecided. Beside a penalty, a real price can be too small to tell.</summary>
    public bool MayBind(int index) => IsBinding[index] || (Status == LpStatus.Optimal && ExactValues is null && !IsSlack[index]);

    /// <param name="plan">It must not change afterwards.</param>
    public abstract void Solve(double[] plan);

    /// <summary>Goes on from the present basis with a part that differs only in its limits and costs.</summary>
    public abstract void Restate(FollowerPart part);

    /// <summary>Solves again in rational arithmetic, after which nothing is undecided but what is exactly zero.</summary>
    public abstract void SolveExactly();

    public abstract void Dispose();

    protected static double LargestOf(double[] values)
    {
        double largest = 0;
        foreach (double value in values)
        {
            largest = Math.Abs(value) > largest ? Math.Abs(value) : largest;
        }

        return largest;
    }

    protected static bool AreSame(int[] places, double[] plan, double[] other)
    {
        int next = 0;
        while (next < places.Length && plan[places[next]] == other[places[next]])
        {
            next++;
        }

        return next == places.Length;
    }
}
