namespace Bilevel.Numerics;

/// <summary>A rational coefficient times an unknown.</summary>
internal readonly record struct ExactTerm(int Index, Rational Value);

/// <summary>The statement that the terms and the constant add up to zero. Each unknown is in at most one term.</summary>
internal sealed record ExactEquation(ExactTerm[] Terms, Rational Constant)
{
    /// <summary>The constant and the terms, perhaps without that of one unknown.</summary>
    public ExactSum SumAt(Rational[] values, int excepted = -1)
    {
        var sum = new ExactSum(Constant);
        foreach (var (unknown, value) in Terms)
        {
            sum.Add(unknown == excepted ? 0 : value, values[unknown]);
        }

        return sum;
    }
}

/// <summary>
/// A sparse linear system of any shape and rank, solved exactly.
/// <para>
/// Most of such a system is triangular. An equation with one unknown left gives that unknown, and an unknown with one equation
/// left is computed last; neither takes any elimination. What remains is eliminated in whole numbers, shortest equation first
/// and in it the unknown that appears least (Markowitz 1957), unless it suits <see cref="LiftedEquations"/>.
/// </para>
/// </summary>
internal sealed class ExactEquations
{
    private const int Constant = -1;

    private readonly ExactEquation[] equations;
    private readonly Deadline deadline;
    private readonly Rational[] values;
    private readonly bool[] isDone;

    // By unknown: the equations that hold it.
    private readonly List<int>?[] appearances;

    /// <param name="equations">Equations with no coefficient that is zero.</param>
    /// <param name="guesses">By unknown: its value if the equations leave it free. The solution is written over them.</param>
    /// <param name="deadline">When to give up.</param>
    public ExactEquations(ExactEquation[] equations, Rational[] guesses, Deadline deadline)
    {
        (this.equations, values, this.deadline) = (equations, guesses, deadline);
        (isDone, IsPivot) = (new bool[equations.Length], new bool[equations.Length]);
        (appearances, IsDetermined) = (new List<int>?[guesses.Length], new bool[guesses.Length]);
        for (int index = 0; index < equations.Length; index++)
        {
            foreach (ExactTerm term in equations[index].Terms)
            {
                (appearances[term.Index] ??= []).Add(index);
            }
        }
    }

    /// <summary>Where elimination is charged, if anywhere. With long numbers it can take seconds, so it gives way.</summary>
    public Meter? Meter { get; init; }

    /// <summary>By equation: whether it gave an unknown. Those that did not are combinations of those that did.</summary>
    public bool[] IsPivot { get; }

    /// <summary>By unknown: whether an equation gave it.</summary>
    public bool[] IsDetermined { get; }

    /// <summary>Makes the pivot equations hold, and tells whether the others then hold too.</summary>
    public bool Solve()
    {
        bool isConsistent = SolveSingletonEquations();
        Stack<(int Equation, int Unknown)> last = SetAsideSingletonUnknowns();
        isConsistent &= Lift() ?? Eliminate();
        foreach (var (equation, unknown) in last)
        {
            SolveFor(equations[equation], unknown);
        }

        return isConsistent;
    }

    private bool SolveSingletonEquations()
    {
        int[] open = Array.ConvertAll(equations, equation => equation.Terms.Length);
        Queue<int> ready = new(Enumerable.Range(0, open.Length).Where(equation => open[equation] <= 1));
        bool isConsistent = true;
        while (ready.TryDequeue(out int equation))
        {
            isDone[equation] = true;
            if (open[equation] == 0)
            {
                isConsistent &= SumWithout(equations[equation], Constant).Value.IsZero;
                continue;
            }

            int unknown = Array.Find(equations[equation].Terms, term => !IsDetermined[term.Index]).Index;
            IsPivot[equation] = IsDetermined[unknown] = true;
            SolveFor(equations[equation], unknown);
            foreach (int other in appearances[unknown]!)
            {
                if (--open[other] == 1)
                {
                    ready.Enqueue(other);
                }
            }
        }

        return isConsistent;
    }

    private Stack<(int Equation, int Unknown)> SetAsideSingletonUnknowns()
    {
        int[] open = [.. appearances.Select((holders, unknown) => IsDetermined[unknown] ? 0 : holders?.Count ?? 0)];
        Queue<int> ready = new(Enumerable.Range(0, open.Length).Where(unknown => open[unknown] == 1));
        Stack<(int, int)> order = [];
        while (ready.TryDequeue(out int unknown))
        {
            if (open[unknown] == 1)
            {
                int equation = appearances[unknown]!.Find(holder => !isDone[holder]);
                isDone[equation] = IsPivot[equation] = IsDetermined[unknown] = true;
                order.Push((equation, unknown));
                foreach (ExactTerm term in equations[equation].Terms)
                {
                    if (--open[term.Index] == 1)
                    {
                        ready.Enqueue(term.Index);
                    }
                }
            }
        }

        return order;
    }

    // Null if what is left does not suit that method.
    private bool? Lift()
    {
        int[] left = [.. Enumerable.Range(0, equations.Length).Where(equation => !isDone[equation])];
        ExactEquation[] nucleus = Array.ConvertAll(left, equation => equations[equation]);
        if (LiftedEquations.For(nucleus, unknown => IsDetermined[unknown], deadline) is not LiftedEquations system)
        {
            return null;
        }

        system.Solve(values, deadline);
        foreach (var (equation, unknown) in system.Pivots)
        {
            IsPivot[left[equation]] = IsDetermined[unknown] = true;
        }

        return Array.TrueForAll(left, equation => IsPivot[equation] || SumWithout(equations[equation], Constant).Value.IsZero);
    }

    private bool Eliminate()
    {
        var rows = new IntegerRow[equations.Length];
        PriorityQueue<int, int> open = new();
        foreach (int equation in Enumerable.Range(0, rows.Length).Where(equation => !isDone[equation]))
        {
            rows[equation] = WithoutDetermined(equations[equation]);
            open.Enqueue(equation, rows[equation].Terms.Count);
        }

        Stack<(IntegerRow Row, int Unknown)> pivots = [];
        bool isConsistent = true;
        while (open.TryDequeue(out int equation, out int length))
        {
            IntegerRow row = rows[equation];
            if (isDone[equation] || length != row.Terms.Count)
            {
                continue;
            }

            isDone[equation] = true;
            int[] unknowns = [.. row.Terms.Keys.Where(key => key != Constant)];
            isConsistent &= unknowns.Length > 0 || length == 0;
            if (unknowns.Length > 0)
            {
                int unknown = unknowns.MinBy(key => appearances[key]!.Count);
                IsPivot[equation] = IsDetermined[unknown] = true;
                pivots.Push((row, unknown));
                foreach (int other in appearances[unknown]!.Where(other => !isDone[other]).ToArray())
                {
                    Subtract(other, row, unknown, unknowns);
                }
            }
        }

        foreach (var (row, unknown) in pivots)
        {
            deadline.ThrowIfPassed();
            var sum = new ExactSum(0);
            foreach (var (key, value) in row.Terms)
            {
                sum.Add(key == unknown ? 0 : value, key == Constant ? 1 : values[key]);
            }

            values[unknown] = sum.Root(row.Terms[unknown]);
        }

        return isConsistent;

        void Subtract(int equation, IntegerRow pivot, int unknown, int[] unknowns)
        {
            deadline.ThrowIfPassed();
            IntegerRow row = rows[equation];
            if (row.Terms.ContainsKey(unknown))
            {
                foreach (int fill in unknowns.Where(key => !row.Terms.ContainsKey(key)))
                {
                    appearances[fill]!.Add(equation);
                }

                long words = 1 + (pivot.Terms[unknown].GetBitLength() / 64);
                row.Eliminate(unknown, pivot);
                Meter?.ChargeAndGiveWay(row.Terms.Count * (200 + (words * (200 + (10 * words)))));
                open.Enqueue(equation, row.Terms.Count);
            }
        }
    }

    private IntegerRow WithoutDetermined(ExactEquation equation)
    {
        List<(int, Rational)> terms = [];
        Rational constant = equation.Constant;
        foreach (var (unknown, value) in equation.Terms)
        {
            if (IsDetermined[unknown])
            {
                constant += value * values[unknown];
            }
            else
            {
                terms.Add((unknown, value));
            }
        }

        return new([(Constant, constant), .. terms]);
    }

    private void SolveFor(ExactEquation equation, int unknown) =>
        values[unknown] = SumWithout(equation, unknown).Root(Array.Find(equation.Terms, term => term.Index == unknown).Value);

    private ExactSum SumWithout(ExactEquation equation, int excepted)
    {
        deadline.ThrowIfPassed();
        return equation.SumAt(values, excepted);
    }
}
