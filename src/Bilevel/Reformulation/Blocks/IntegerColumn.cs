namespace Bilevel.Reformulation;

/// <summary>A variable of a block that must be a whole multiple of the step.</summary>
internal readonly record struct IntegerColumn(int Block, int Variable, double Step)
{
    // A continuous one has so many steps of each length, which then doubles. So a double counts them up to 2^100 of the first.
    private const double EvenSteps = 1L << 46;

    /// <summary>
    /// Whether it is an activity that takes the values between too. A literal then bounds the whole steps in it, rounded down, so
    /// that a literal and its negation leave nothing out.
    /// </summary>
    public bool IsContinuous { get; init; }

    /// <summary>The bound on the variable that a bound on its steps means.</summary>
    public double BoundAt(double steps, bool isLower) => Widened(IsContinuous && !isLower ? steps + 1 : steps) * Step;

    /// <summary>What so many steps come to, in multiples of the first.</summary>
    public double Widened(double steps)
    {
        if (!IsContinuous || Math.Abs(steps) <= EvenSteps)
        {
            return steps;
        }

        double doublings = Math.Floor(Math.Abs(steps) / EvenSteps) - 1;
        return Math.CopySign(Math.ScaleB(Math.Abs(steps) - (doublings * EvenSteps), (int)doublings), steps);
    }

    /// <summary>The steps that lead to a value of the variable.</summary>
    public double StepsAt(double value)
    {
        double multiple = value / Step;
        if (!IsContinuous || Math.Abs(multiple) <= EvenSteps)
        {
            return multiple;
        }

        int doublings = Math.ILogB(multiple / EvenSteps);
        return Math.CopySign(Math.ScaleB(Math.Abs(multiple), -doublings) + (doublings * EvenSteps), value);
    }
}
