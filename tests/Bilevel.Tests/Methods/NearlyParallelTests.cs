using Bilevel.Modeling;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

/// <summary>Rows that are all but parallel still meet, and no point where they do is lost.</summary>
public class NearlyParallelTests
{
    // A point may miss a row by a tie, and so be better than the exact optimum. It may never be worse.
    [Fact]
    public void Rows_that_agree_to_thirteen_digits_lose_no_point() => ForSeeds(1500, seed =>
    {
        Model model = WithNearCopies(seed);
        ExactAnswer exact = Enumeration.Solve(model);
        if (exact.Status == Status.Infeasible)
        {
            return null;
        }

        Result result = Solver.Solve(model, OneThread);
        bool isBetter = exact.Objective?.ToDouble() is double optimum && (result.Status == Status.Unbounded
            || (result.Status == Status.Optimal && model.Leader.Sign * (result.Objective - optimum) < 0));
        return isBetter ? null : Fault(exact, result);
    });

    [Fact]
    public void Three_equalities_that_agree_to_nine_digits_have_their_point() => Assert.Equal(Status.Unbounded, Solve("""
        leader
          var n binary
          var a in [0, 2]
          var b in [-1, 0]
          minimize -2 dual(cap) + 3 dual(first) - n + 2 a + 3 b + u
          n + 2 a + 2 u + 0.5 w <= 6
          n + a - 2 b >= -2
        follower
          var u <= 7
          var v <= 3.5
          var w >= 2
          minimize 3 u - 2 v - 3 w
          first: 0.3000000009 n - 3 a - 2.00006 b - 2 u + v + 2 w = 6
          0.300003 n - 3 a - 2.000000004 b - 2 u + 0.999999997 v + 1.9999998 w = 6
          0.3 n - 3 a - 2 b - 2 u + v + 2 w = 6
          cap: -2 n - a + b + 2.99999991 u - v + w <= 10
        """).Status);

    // The two rows leave y <= 0, and the follower's optimum there has duals of 1e11.
    [Fact]
    public void A_reply_that_only_the_difference_of_two_rows_holds_is_found() => Assert.Equal(4, Solve("""
        leader
          var x in [0, 3]
          maximize 3 - z
        follower
          var z in [-1, 1]
          var y >= -2
          maximize y
          -2 x + 0.5 y <= 1
          -2 x + 2 z - y = -2.5
          -2 x + 2 z - 1.00000000001 y >= -2.5
        """).Objective.Value, 1e-6);

    private static Result Solve(string text) => Solver.Solve(ModelFile.Parse(text), OneThread);

    private static Model WithNearCopies(int seed)
    {
        var random = new Random(seed);
        Model model = seed % 4 == 0 ? RandomModels.WithDuals(seed) : RandomModels.Small(seed);
        for (int copies = model.Rows.Count > 0 ? random.Next(1, 3) : 0; copies > 0; copies--)
        {
            Row row = model.Rows[random.Next(model.Rows.Count)];
            Number side = double.IsFinite(row.Lower) ? row.ExactLower : double.IsFinite(row.Upper) ? row.ExactUpper : 0;
            Term[] terms = [.. row.Body.Terms.Select(term => term with { Coefficient = Nearly(term.Coefficient) })];
            int kind = random.Next(3);
            row.Level.AddRow(
                $"copy{copies}",
                Polynomial.Of([.. terms]),
                kind == 0 ? double.NegativeInfinity : side,
                kind == 1 ? double.PositiveInfinity : side);
        }

        return model;

        Number Nearly(Number entry) => entry * (1 + (random.Next(2) * random.Next(-3, 4) * HarshModels.Ten(-random.Next(9, 14))));
    }
}
