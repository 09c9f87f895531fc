using Bilevel.Proofs.Checking;

namespace Bilevel.Proofs.Algebra;

/// <summary>A sparse linear system of any shape and rank, solved exactly by elimination, shortest equation first.</summary>
internal static class ExactEquations
{
    /// <summary>The key of an equation's constant. Each equation says that its terms add up to zero.</summary>
    public const int Constant = -1;

    /// <param name="equations">The equations, which are used up.</param>
    /// <param name="guess">The value of an unknown that the equations leave free.</param>
    /// <param name="cancellation">Stops the solve.</param>
    /// <returns>The value of each unknown, or null if there is no solution.</returns>
    public static Func<int, Rational>? Solve(
        List<IntegerRow> equations, Func<int, Rational> guess, CancellationToken cancellation)
    {
        var appearances = equations.SelectMany(equation => equation.Terms.Keys).CountBy(key => key).ToDictionary();
        Stack<(IntegerRow Equation, int Unknown)> pivots = [];
        equations.RemoveAll(equation => equation.Terms.Count == 0);
        while (equations.MinBy(equation => equation.Terms.Count) is IntegerRow pivot)
        {
            if (pivot.Terms.Count == 1 && pivot.Terms.ContainsKey(Constant))
            {
                return null;
            }

            int unknown = pivot.Terms.Keys.Where(key => key != Constant).MinBy(key => appearances[key]);
            pivots.Push((pivot, unknown));
            equations.Remove(pivot);
            foreach (IntegerRow equation in equations)
            {
                cancellation.ThrowIfCancellationRequested();
                equation.Eliminate(unknown, pivot);
            }

            equations.RemoveAll(equation => equation.Terms.Count == 0);
        }

        Dictionary<int, Rational> values = new() { [Constant] = 1 };
        foreach (var (equation, unknown) in pivots)
        {
            cancellation.ThrowIfCancellationRequested();
            Rational rest =
                Exact.Sum(from term in equation.Terms where term.Key != unknown select (term.Value, ValueOf(term.Key)));
            values[unknown] = -rest / equation.Terms[unknown];
        }

        return ValueOf;

        Rational ValueOf(int unknown) => values.TryGetValue(unknown, out Rational value) ? value : guess(unknown);
    }
}
