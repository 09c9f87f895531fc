namespace Bilevel.Lp;

/// <summary>Carries points between a scaled program in doubles and the same program in rational numbers.</summary>
internal static class ExactRounding
{
    // From here on every double is a whole number.
    private const double AlwaysWhole = 1L << 52;

    /// <summary>Each variable at the bound that is nearest to its value, or at zero if that is nearer.</summary>
    public static Rational[] Start(LinearProgram program, ExactProgram exact, double[] values)
    {
        var start = new Rational[program.Size];
        for (int variable = 0; variable < start.Length; variable++)
        {
            var (lower, upper) = (program.Lower[variable], program.Upper[variable]);
            double value = double.IsFinite(values[variable]) ? values[variable] : 0;
            start[variable] = lower < 0 && upper > 0 && Math.Abs(value) < Math.Min(value - lower, upper - value) ? 0
                : value - lower <= upper - value ? exact.Lower[variable]
                : exact.Upper[variable];
        }

        return start;
    }

    /// <summary>Writes an exact solution into the vectors and the proof of the scaled program.</summary>
    public static void Round(
        LinearProgram program, ExactProgram exact, ExactSolution solution, double[] values, double[] ray, DualBound proof)
    {
        RoundedSum least = default;
        double costUnit = solution.Status == LpStatus.Optimal ? program.Scales.CostUnit : 1;
        for (int variable = 0; variable < program.Size; variable++)
        {
            var (unit, evidence) = (program.Scales.Units[variable], solution.Evidence[variable]);
            values[variable] = Faithful(solution.Values[variable], exact.Lower[variable], exact.Upper[variable]) / unit;
            if (solution.Status == LpStatus.Unbounded)
            {
                ray[variable] = evidence.ToDouble() / unit;
            }
            else
            {
                proof.Reduced[variable] = evidence.ToDouble() * unit / costUnit;
                least.Add(evidence, (evidence.Sign > 0 ? exact.Lower : exact.Upper)[variable]);
            }
        }

        proof.Adopt(least.ToDouble() / costUnit);
    }

    // The nearest double, or its neighbour where that one would pass for a bound or a whole number which the value is not.
    private static double Faithful(Rational value, Rational lower, Rational upper)
    {
        double nearest = value.ToDouble();
        if (value == lower || value == upper)
        {
            return nearest;
        }

        var (least, most) = (lower.ToDouble(), upper.ToDouble());
        int way = nearest == least ? 1
            : nearest == most ? -1
            : double.IsInteger(nearest) && Math.Abs(nearest) < AlwaysWhole ? value.CompareTo(Rational.FromDouble(nearest))
            : 0;
        double neighbour = way > 0 ? Math.BitIncrement(nearest) : way < 0 ? Math.BitDecrement(nearest) : nearest;

        // No integer has a bound next to a whole number, so there it is the bound that matters.
        return neighbour == least || neighbour == most ? nearest : neighbour;
    }
}
