using System.Numerics;
using Bilevel.Lp;
using Bilevel.Proofs.Checking;

namespace Bilevel.Proofs;

/// <summary>The exact outcome of a linear program.</summary>
/// <param name="Multipliers">For a <see cref="RowSum"/> that shows the optimum or infeasibility; null if it is unbounded.</param>
/// <param name="Values">By quantity: the optimum, or the start of the ray; null if it is infeasible.</param>
/// <param name="Direction">By quantity: the ray, if it is unbounded.</param>
internal sealed record ExactOutcome((int Row, BigInteger Value)[]? Multipliers, Rational[]? Values, Rational[]? Direction);

/// <summary>The checker's conditions without their pairs, as a program for the <see cref="ExactSimplex"/>.</summary>
internal sealed class ExactRelaxation
{
    private readonly ExactMatrix matrix;

    // By variable of the program, columns first: its quantity, and the constant of its form.
    private readonly int[] quantities;
    private readonly Rational[] constants;
    private readonly Rational[] cost;

    // By quantity: its variable.
    private readonly int[] variables;

    public ExactRelaxation(Conditions conditions)
    {
        quantities = [.. Enumerable.Range(0, conditions.Quantities.Count).OrderBy(index => FormOf(index) is not null)];
        constants = Array.ConvertAll(quantities, quantity => FormOf(quantity)?.Constant ?? 0);
        cost = Array.ConvertAll(quantities, quantity => (Rational)(quantity == conditions.Objective ? 1 : 0));
        variables = [.. Enumerable.Range(0, quantities.Length).OrderBy(variable => quantities[variable])];
        ExactTerm[][] rows =
        [
            .. from form in quantities.Select(FormOf).OfType<LinearForm>()
               select Array.ConvertAll(form.Terms, term => new ExactTerm(variables[term.Column], term.Value)),
        ];
        matrix = new(quantities.Length - rows.Length, rows);

        LinearForm? FormOf(int quantity) => conditions.Quantities[quantity].Form;
    }

    /// <summary>Minimises the objective over a box.</summary>
    /// <param name="box">Bounds that do not cross.</param>
    /// <param name="restsAt">The bound at which a quantity probably ends, if any. Only speed depends on it.</param>
    /// <param name="isBasic">Whether a quantity probably ends in the basis. Only speed depends on it.</param>
    /// <param name="deadline">When to give up.</param>
    public ExactOutcome Solve(Box box, Func<int, Rational?> restsAt, Func<int, bool> isBasic, Deadline deadline)
    {
        ExactSolution solution = new ExactSimplex(
            new(matrix, Shifted(quantity => box[quantity].Lower), Shifted(quantity => box[quantity].Upper), cost),
            [.. quantities.Select(isBasic)],
            Shifted(quantity => restsAt(quantity) ?? Rational.Min(Rational.Max(0, box[quantity].Lower), box[quantity].Upper)),
            new(deadline)).Solve();
        Rational[] values = Array.ConvertAll(variables, variable => solution.Values[variable] + constants[variable]);
        return solution.Status switch
        {
            LpStatus.Unbounded => new(null, values, Array.ConvertAll(variables, variable => solution.Evidence[variable])),
            LpStatus.Optimal => new(Multipliers(row => solution.Evidence[row] - cost[row]), values, null),
            _ => new(Multipliers(row => solution.Evidence[row]), null, null),
        };
    }

    private Rational[] Shifted(Func<int, Rational> valueOf) =>
        [.. quantities.Select((quantity, variable) => valueOf(quantity) - constants[variable])];

    private (int, BigInteger)[] Multipliers(Func<int, Rational> ofRow) =>
        [.. from term in new IntegerRow(
                Enumerable.Range(matrix.Columns.Length, matrix.Rows.Length).Select(row => (quantities[row], ofRow(row)))).Terms
            select (term.Key, term.Value)];
}
