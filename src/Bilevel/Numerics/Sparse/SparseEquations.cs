namespace Bilevel.Numerics;

/// <summary>
/// A sparse linear system of any shape and rank, solved by Gaussian elimination: shortest equation first, and in it the
/// unknown that appears least among those whose coefficient is not small (Markowitz 1957). Unknowns left free are zero.
/// </summary>
internal sealed class SparseEquations
{
    private const double PivotShare = 0.01;

    private readonly List<Equation> equations = [];
    private readonly List<HashSet<Equation>> appearances = [];

    /// <summary>After a failed solve: an equation, with a right side that is not zero, that is part of a contradiction.</summary>
    public int Culprit { get; private set; }

    public void Add(Dictionary<int, double> coefficients, double rightSide)
    {
        var equation = new Equation(coefficients) { RightSide = rightSide, Source = equations.Count };
        equations.Add(equation);
        foreach (int unknown in coefficients.Keys)
        {
            while (appearances.Count <= unknown)
            {
                appearances.Add([]);
            }

            appearances[unknown].Add(equation);
        }
    }

    /// <summary>A solution, or null if there is none.</summary>
    public double[]? Solve(Action checkDeadline)
    {
        PriorityQueue<Equation, int> open = new(equations.Select(equation => (equation, equation.Coefficients.Count)));
        Stack<(Equation Equation, int Unknown)> pivots = [];
        while (open.TryDequeue(out Equation? equation, out int length))
        {
            if (equation.IsUsed || length != equation.Coefficients.Count)
            {
                continue;
            }

            checkDeadline();
            equation.IsUsed = true;
            if (length > 0)
            {
                pivots.Push((equation, Eliminate(equation, open)));
            }
            else if (equation.RightSide != 0)
            {
                Culprit = equation.Source;
                return null;
            }
        }

        double[] solution = new double[appearances.Count];
        foreach (var (equation, unknown) in pivots)
        {
            double rest =
                equation.Coefficients.Aggregate(equation.RightSide, (sum, term) => Less(sum, term.Value * solution[term.Key]));
            solution[unknown] = rest / equation.Coefficients[unknown];
        }

        return solution;
    }

    private static double Less(double a, double b) => Math.Abs(a - b) <= Tolerance.Tie * Math.Abs(a) ? 0 : a - b;

    private int Eliminate(Equation pivot, PriorityQueue<Equation, int> open)
    {
        double least = PivotShare * pivot.Coefficients.Values.Max(Math.Abs);
        var (unknown, coefficient) =
            pivot.Coefficients.Where(term => Math.Abs(term.Value) >= least).MinBy(term => appearances[term.Key].Count);
        foreach (int other in pivot.Coefficients.Keys)
        {
            appearances[other].Remove(pivot);
        }

        foreach (Equation equation in appearances[unknown].ToArray())
        {
            Subtract(equation, equation.Coefficients[unknown] / coefficient, pivot);
            open.Enqueue(equation, equation.Coefficients.Count);
        }

        return unknown;
    }

    private void Subtract(Equation equation, double factor, Equation pivot)
    {
        equation.Source = equation.RightSide == 0 ? pivot.Source : equation.Source;
        equation.RightSide = Less(equation.RightSide, factor * pivot.RightSide);
        foreach (var (unknown, value) in pivot.Coefficients)
        {
            double rest = Less(equation.Coefficients.GetValueOrDefault(unknown), factor * value);
            if (rest == 0)
            {
                equation.Coefficients.Remove(unknown);
                appearances[unknown].Remove(equation);
            }
            else
            {
                equation.Coefficients[unknown] = rest;
                appearances[unknown].Add(equation);
            }
        }
    }

    private sealed class Equation(Dictionary<int, double> coefficients)
    {
        public Dictionary<int, double> Coefficients => coefficients;

        public double RightSide { get; set; }

        /// <summary>An equation as given from which the right side stems.</summary>
        public int Source { get; set; }

        public bool IsUsed { get; set; }
    }
}
