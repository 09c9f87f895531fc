using Bilevel.Lp;

namespace Bilevel.Search;

/// <summary>A <see cref="FollowerPart"/> at a plan, in rational numbers and the model's units.</summary>
internal sealed class ExactPart
{
    private readonly Inequality[] inequalities;

    // By inequality. That of one which is switched off is infinite.
    private readonly Rational[] bounds;

    public ExactPart(FollowerPart part, double[] plan)
    {
        int size = part.Program.Size;
        (inequalities, bounds) = (part.Inequalities, Array.ConvertAll(part.Inequalities, side => side.ExactBoundAt(plan)));
        Program = part.Program.Exact.Of(part.Program, withCosts: false);
        (Lowest, Highest) = (Arrays.Filled(size, -1), Arrays.Filled(size, -1));
        for (int variable = 0; variable < size; variable++)
        {
            (Program.Lower[variable], Program.Upper[variable]) = (Rational.NegativeInfinity, Rational.PositiveInfinity);
            Program.Cost[variable] = variable < part.Program.Columns ? part.Costs[variable].ExactlyAt(plan, plan) : 0;
        }

        for (int index = 0; index < bounds.Length && Crossed is null; index++)
        {
            var (variable, sign, _, _, _, _) = inequalities[index];
            Rational[] ends = sign > 0 ? Program.Lower : Program.Upper;
            if (sign * bounds[index].CompareTo(ends[variable]) > 0)
            {
                (ends[variable], (sign > 0 ? Lowest : Highest)[variable]) = (bounds[index], index);
                Crossed = Program.Lower[variable] > Program.Upper[variable] ? variable : null;
            }
        }
    }

    /// <summary>It is complete unless bounds cross.</summary>
    public ExactProgram Program { get; }

    /// <summary>A variable whose bounds cross, if there is one.</summary>
    public int? Crossed { get; }

    /// <summary>By variable: the inequality that gives its lower bound, or -1.</summary>
    public int[] Lowest { get; }

    /// <summary>The same for its upper bound.</summary>
    public int[] Highest { get; }

    /// <summary>That of an inequality, for values by variable.</summary>
    public Rational SlackOf(int index, Rational[] values) => bounds[index].IsInfinity
        ? Rational.PositiveInfinity
        : inequalities[index].Sign * (values[inequalities[index].Variable] - bounds[index]);
}
