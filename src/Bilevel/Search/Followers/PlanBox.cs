namespace Bilevel.Search;

/// <summary>A range for each of the leader's variables, by its place in a plan and in the model's units.</summary>
internal sealed record PlanBox(double[] Lower, double[] Upper)
{
    public PlanBox Copy() => new([.. Lower], [.. Upper]);

    public void Fix(int place, double value) => Lower[place] = Upper[place] = value;

    /// <summary>Whether some of the box lies beyond an end.</summary>
    public bool Passes(PlanEnd end) => end.IsBrokenBy(end.Sign > 0 ? Lower : Upper);

    /// <summary>Drops what lies beyond the ends.</summary>
    public void Keep(params ReadOnlySpan<PlanEnd> ends)
    {
        foreach (PlanEnd end in ends)
        {
            if (Passes(end))
            {
                (end.Sign > 0 ? Lower : Upper)[end.Place] = end.Value;
            }
        }
    }

    /// <summary>The ends that cut this box out of a wider one.</summary>
    public PlanEnd[] EndsWithin(PlanBox outer)
    {
        List<PlanEnd> ends = [];
        for (int place = 0; place < Lower.Length; place++)
        {
            if (Lower[place] > outer.Lower[place])
            {
                ends.Add(new(place, 1, Lower[place]));
            }

            if (Upper[place] < outer.Upper[place])
            {
                ends.Add(new(place, -1, Upper[place]));
            }
        }

        return [.. ends];
    }
}

/// <summary>The statement Sign * (x - Value) &gt;= 0 on the plan's variable x at a place.</summary>
internal readonly record struct PlanEnd(int Place, int Sign, double Value)
{
    /// <summary>What whole values meet if they break this.</summary>
    public PlanEnd Negation => new(Place, -Sign, Value - Sign);

    /// <summary>The place of the first of some ends that a plan breaks, or -1.</summary>
    public static int FirstBroken(PlanEnd[] ends, double[] plan)
    {
        for (int index = 0; index < ends.Length; index++)
        {
            if (ends[index].IsBrokenBy(plan))
            {
                return index;
            }
        }

        return -1;
    }

    public bool IsBrokenBy(double[] plan) => Sign * (plan[Place] - Value) < 0;
}
