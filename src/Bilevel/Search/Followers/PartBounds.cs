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

    // By link: the variables that see it, and its value at the last plan.
    private readonly List<int>[] watchers;
    private readonly double[] seen;
    private bool isLoaded;

    public PartBounds(FollowerPart part, LinearProgram program)
    {
        (this.part, this.program, starts, seen) = (part, program, new int[program.Size + 1], new double[part.Links.Length]);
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

    /// <summary>False if bounds cross.</summary>
    public bool Load(double[] plan)
    {
        Moved.Clear();
        bool isOrdered = true;
        for (int variable = 0; !isLoaded && variable < program.Size; variable++)
        {
            isOrdered &= Load(variable, plan);
        }

        for (int link = 0; link < seen.Length; link++)
        {
            for (int next = 0; isLoaded && seen[link] != plan[part.Links[link]] && next < watchers[link].Count; next++)
            {
                isOrdered &= Load(watchers[link][next], plan);
            }

            seen[link] = plan[part.Links[link]];
        }

        return isLoaded = isOrdered;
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
