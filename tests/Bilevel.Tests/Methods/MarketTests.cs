using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

public class MarketTests
{
    private const string Market = """
        follower market
          var own >= 0
          var coal, gas in [0, 40]
          var shed in [0, 100]
          minimize 50 coal + 100 gas + 1000 shed
          balance: own + coal + gas + shed = 100
          own <= offer
        leader
          var offer in [0, 100]

        """;

    [Fact]
    public void Duals_lie_between_the_finite_differences_for_every_row_kind_and_sense()
    {
        HashSet<(Sense, bool, bool, int)> seen = [];
        ForSeeds(400, seed =>
        {
            const double Step = 0.01;
            Result result = Solver.Solve(LoneFollower(seed, -1, 0), OneThread);
            foreach (Row row in result.Solution?.Model.Rows ?? [])
            {
                // Minimised, the optimal value is convex in the right-hand side, and infinite where there is no reply.
                double sign = row.Level.Sign, dual = sign * result.Solution[row.Dual];
                double here = sign * result.Solution.Followers[0].Objective;
                double Shifted(double shift) =>
                    sign * Solver.Solve(LoneFollower(seed, row.Index, shift), OneThread)
                        .Solution?.Followers[0].Objective ?? double.PositiveInfinity;
                if (dual < ((here - Shifted(-Step)) / Step) - 1e-6 || dual > ((Shifted(Step) - here) / Step) + 1e-6)
                {
                    return $"dual({row.Name}) is {sign * dual}";
                }

                seen.Add((row.Level.Sense, double.IsFinite(row.Lower), double.IsFinite(row.Upper), Math.Sign(dual)));
            }

            return null;
        });

        // For each sense: one sign for each inequality, and both for two-sided rows.
        Assert.Equal(8, seen.Count(kind => kind.Item4 != 0));
    }

    [Fact]
    public void Products_in_a_row_reduce_like_those_in_the_objective() => ForSeeds(200, seed =>
    {
        var (model, answer) = RandomMarkets.Solved(seed);
        return Fault(answer, Solver.Solve(Disguises.ObjectiveAsRow(model), OneThread));
    });

    [Theory]
    [InlineData("var sold\n sold = own\n maximize dual(balance) * sold", 20000)]
    [InlineData("maximize dual(balance) * (100 - coal - gas - shed)", 20000)]
    [InlineData("var share in [0.5, 0.5]\n maximize dual(balance) * own + share * coal", 20020)]
    [InlineData("var on binary\n maximize on * dual(balance) - 10 on * on", 990)]
    [InlineData("maximize own\n dual(balance) * own >= 6000", 60)]
    public void A_product_is_reduced_whatever_its_shape(string leader, double optimum) =>
        Assert.Equal(optimum, Solver.Solve(ModelFile.Parse(Market + leader)).Objective.Value, 1e-6);

    [Theory]
    [InlineData("maximize dual(balance) * own + offer * gas", "offer * gas")]
    [InlineData("maximize own\n cap: own * own <= 4", "Row 'cap' holds the product own * own")]
    [InlineData("maximize dual(balance) * own + 1e-9 coal * gas", "coal * gas")]
    [InlineData("var units integer in [0, 3]\n maximize units * dual(balance)", "dual(balance) * units")]
    public void A_product_that_does_not_reduce_is_refused_by_name(string leader, string named)
    {
        var refusal = Assert.Throws<ModelException>(() => Solver.Solve(ModelFile.Parse(Market + leader)));
        Assert.All(named.Split(' '), word => Assert.Contains(word, refusal.Problem, StringComparison.Ordinal));
        Assert.Contains("binary", refusal.Remedy, StringComparison.Ordinal);
    }

    // A follower with boxed variables and one row of each kind, written either way round, with one right-hand side shifted.
    private static Model LoneFollower(int seed, int shiftedRow, double shift)
    {
        var random = new Random(seed);
        var model = new Model();
        Level follower = model.AddFollower();
        Variable[] y = [.. Enumerable.Range(0, 4).Select(index => follower.AddVariable($"y{index}", -5, 5))];
        (seed % 2 == 0 ? follower.Minimize : (Action<Expression>)follower.Maximize)(Form());
        for (int row = 0; row < 4; row++)
        {
            double right = random.Next(-3, 4) + (row == shiftedRow ? shift : 0);
            follower.AddRow(row switch
            {
                0 => Form() <= right + Form(),
                1 => 1 >= Form() + right,
                2 => Form() == right,
                _ => Form().Between(right - 2, right + 2),
            });
        }

        return model;

        Expression Form() => Expression.Sum(y.Select(variable => random.Next(-3, 4) * variable));
    }
}
