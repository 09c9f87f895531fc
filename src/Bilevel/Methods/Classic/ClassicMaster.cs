using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The master problem MP. With the values in order, V_0 = -infinity &lt;= V_1 &lt;= ..., setting v_k = 1 costs V_k and
/// switches off the cuts up to k. So the optimum is the least V_k for which some choice escapes every cut with a greater value.
/// Each such question is one of satisfiability, and is answered by the <see cref="Master"/> of the default method.
/// </summary>
/// <param name="choices">What is chosen.</param>
/// <param name="budget">The bytes for what the master derives from the cuts. The cuts themselves are never forgotten.</param>
/// <param name="deadline">When to stop.</param>
internal sealed class ClassicMaster(Choices choices, long budget, Deadline deadline)
{
    private readonly List<ValuedCut> cuts = [];
    private Master master = new(choices, budget);

    /// <summary>The optimum V_k of the last solve, which never falls; infinite once MP is infeasible.</summary>
    public double Value { get; private set; } = double.NegativeInfinity;

    public void Add(ValuedCut cut)
    {
        cuts.Add(cut);
        Enforce(cut);
    }

    /// <summary>An optimal complete choice, on the preferred side of each pair where it can be; null if there is none.</summary>
    public Literal[]? Solve(Literal[] preferred)
    {
        Literal[]? choice = null;
        while (Value < double.PositiveInfinity && (choice = Escape(preferred)) is null)
        {
            Value = cuts.Select(cut => cut.Value).Where(value => value > Value).DefaultIfEmpty(double.PositiveInfinity).Min();
            master = new(choices, budget);
            cuts.ForEach(Enforce);
        }

        return choice;
    }

    private void Enforce(ValuedCut cut)
    {
        if (cut.Value > Value)
        {
            master.Backtrack(0);
            master.AddPermanent(new([.. cut.Literals]));
        }
    }

    private Literal[]? Escape(Literal[] preferred)
    {
        Trail trail = master.Trail;
        while (true)
        {
            deadline.ThrowIfPassed();
            if (master.Propagate() is Nogood conflict)
            {
                int level = master.LevelOf(conflict);
                if (level == 0)
                {
                    return null;
                }

                master.Learn(conflict, level);
                master.Backtrack(level - 1);
            }
            else if (Enumerable.Range(0, choices.Count).FirstOrDefault(trail.IsOpen, -1) is >= 0 and int open)
            {
                trail.OpenLevel();
                trail.Add(open < choices.PairCount ? preferred[open] : Literal.AtMost(open, trail.LowerOf(open)), reason: null);
            }
            else
            {
                return [.. Enumerable.Range(0, choices.Count).SelectMany(choice => choices.Fix(choice, trail.LowerOf(choice)))];
            }
        }
    }
}
