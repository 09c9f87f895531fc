using Bilevel.Lp;

namespace Bilevel.Search;

/// <summary>
/// Keeps the bounds of a <see cref="FollowerPart"/>'s program at a plan. From one plan to the next, it goes only through the
/// variables whose inequalities see a change.
/// </summary>
internal sealed class PartBounds
{
    private readonly FollowerPart part;
    private readonly LinearProgram program;

    // By variable: its first inequality.
    private readonly int[] starts;

    // By link: the variables that see it.
    private readonly List<int>[] watchers;

    // The last plan, unless its bounds crossed.
    private double[]? last;

    public PartBounds(FollowerPart part, LinearProgram program)
    {
        (this.part, this.program, starts) = (part, program, new int[program.Size + 1]);
        Sides = Array.ConvertAll(part.Inequalities, side => new Side(side.Variable, (sbyte)side.Sign, side.IsEquality));
        (Lowest, Highest) = (new int[program.Size], new int[program.Size]);
        Dictionary<int, List<int>> byPlace = part.Links.ToDictionary(place => place, _ => new List<int>());
        foreach (Inequality side in part.Inequalities)
        {
            starts[side.Variable + 1]++;
            Array.ForEach(side.Seen, term => byPlace[term.Column].Add(side.Variable));
        }

        watchers = Array.ConvertAll(part.Links, place => byPlace[place]);
        for (int variable = 0; variable < program.Size; variable++)
        {
            starts[variable + 1] += starts[variable];
        }
    }

    /// <summary>By inequality.</summary>
    public Side[] Sides { get; }

    /// <summary>By variable: the inequality that gives its lower bound, or -1.</summary>
    public int[] Lowest { get; }

    /// <summary>The same for its upper bound.</summary>
    public int[] Highest { get; }

    /// <summary>The inequalities whose bounds the last load has changed.</summary>
    public List<int> Moved { get; } = [];

    /// <summary>False if bounds cross. The plan must not change afterwards.</summary>
    public bool Load(double[] plan)
    {
        Moved.Clear();
        bool isOrdered = last is null ? LoadAll(plan) : LoadChanges(plan, last);
        last = isOrdered ? plan : null;
        return isOrdered;
    }

    private bool LoadAll(double[] plan)
    {
        bool isOrdered = true;
        for (int variable = 0; variable < program.Size; variable++)
        {
            isOrdered &= Load(variable, plan);
        }

        return isOrdered;
    }

    private bool LoadChanges(double[] plan, double[] before)
    {
        bool isOrdered = true;
        for (int link = 0; link < watchers.Length; link++)
        {
            if (plan[part.Links[link]] != before[part.Links[link]])
            {
                foreach (int variable in watchers[link])
                {
                    isOrdered &= Load(variable, plan);
                }
            }
        }

        return isOrdered;
    }

    private bool Load(int variable, double[] plan)
    {
        var (lower, upper) = (double.NegativeInfinity, double.PositiveInfinity);
        Lowest[variable] = Highest[variable] = -1;
        for (int index = starts[variable]; index < starts[variable + 1]; index++)
        {
            double bound = part.Inequalities[index].BoundAt(plan) / part.Units[variable];
            if (bound != Sides[index].Bound)
            {
                Sides[index].Bound = bound;
                Moved.Add(index);
            }

            (lower, Lowest[variable]) = Sides[index].Sign > 0 && bound > lower ? (bound, index) : (lower, Lowest[variable]);
            (upper, Highest[variable]) = Sides[index].Sign < 0 && bound < upper ? (bound, index) : (upper, Highest[variable]);
        }

        (program.Lower[variable], program.Upper[variable]) = (lower, upper);
        return lower <= upper;
    }

    /// <summary>What a loop over all inequalities needs of each, close together.</summary>
    public record struct Side(int Variable, sbyte Sign, bool IsEquality)
    {
        /// <summary>At the plan, scaled.</summary>
        public double Bound { get; set; }
    }
}
