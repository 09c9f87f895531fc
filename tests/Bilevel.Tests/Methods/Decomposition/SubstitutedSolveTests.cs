using Bilevel.Methods;
using Bilevel.Modeling;
using Bilevel.Reformulation;
using Bilevel.Search;
using Bilevel.Tests.Formats;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods.Decomposition;

public class SubstitutedSolveTests : Scratch
{
    private const string Market = "\nfollower\n var y in [0, 4]\n var z >= 0\n minimize 5 z\n need: y + z = 9\n y <= x\n";

    [Fact]
    public void Names_in_the_objective_change_no_answer() => ForSeeds(400, seed =>
    {
        Model model = seed % 2 == 0 ? RandomModels.Small(seed) : RandomModels.WithDuals(seed);
        return Fault(Enumeration.Solve(model), Solve(Disguises.Named(model, seed)));
    });

    [Fact]
    public void Names_in_markets_change_no_answer() => ForSeeds(60, seed =>
    {
        var (model, answer) = RandomMarkets.Solved(seed);
        return Fault(answer, Solve(Disguises.Named(model, seed)));
    });

    [Fact]
    public void It_agrees_with_the_oracle_on_any_variables_that_no_follower_sees()
    {
        int solved = 0;
        ForSeeds(500, seed =>
        {
            Model model = WithHidden(seed % 2 == 0 ? RandomModels.Small(seed) : RandomModels.WithDuals(seed), new(seed));
            Result? result = Solve(model);
            solved += result is null ? 0 : 1;
            return result is null ? null : Fault(Enumeration.Solve(model), result);
        });
        Assert.InRange(solved, 100, int.MaxValue);
    }

    [Fact]
    public void Searches_for_structure_apply_again()
    {
        Problem tariff = Nameless(PricingModels.Tariff(1, consumers: 4, hours: 6));
        Assert.NotNull(PriceSearch.For(tariff, tariff.Limits, threads: 1, Technique.None));
        Assert.True(BranchAndPriceTests.IsListed(Nameless(PartModels.Bidding(2, 2, 3)).Model));

        static Problem Nameless(Model model) => Problem.Presolved(
            LeaderNames.Substitute(Disguises.Named(model, 1), Relaxation.None, Deadline.Never).Build(),
            Relaxation.None,
            gap: 0,
            new(Deadline.Never, 1 << 26));
    }

    [Theory]
    [InlineData("var v\n v = dual(need)\n maximize v * y", 20, 0)]
    [InlineData("var v >= 0\n v = y + z\n maximize v - x", 9, 0)]
    [InlineData("var v in [0, 6]\n v = 2 y\n maximize v", 6, 1)]
    [InlineData("var v >= 1\n v <= 2 y - 7\n maximize v - 3 x", -11, 1)]
    [InlineData("var v, w\n v = dual(need) * y\n w <= v\n w <= 12\n maximize w + v", 32, 2)]
    public void Row_stays_only_for_bounds_that_may_bind(string leader, double optimum, int rowsLeft)
    {
        Model model = Blp(leader);
        Model nameless = LeaderNames.Substitute(model, Relaxation.None, Deadline.Never).Build();
        Assert.Equal(rowsLeft, nameless.Leader.Rows.Count(row => row.Body != Polynomial.Zero));
        Assert.Equal(optimum, Solve(model).Objective.Value, 1e-7);
    }

    [Theory]
    [InlineData("var v <= 3\n v <= y\n maximize v")]
    [InlineData("var v\n v <= y\n v <= z\n maximize v")]
    [InlineData("var v >= 0\n v <= y\n minimize v")]
    [InlineData("var v integer\n 2 v = y\n maximize v")]
    [InlineData("x = 2 y\n maximize x")]
    public void Decisions_are_no_names(string leader) =>
        Assert.Null(LeaderNames.Substitute(Blp(leader), Relaxation.None, Deadline.Never));

    private static Model WithHidden(Model model, Random random)
    {
        Level leader = model.Leader;
        for (int left = random.Next(1, 3); left > 0; left--)
        {
            Expression sum = Expression.Sum(model.Variables.Select(own => random.Next(-1, 2) * own));
            Variable hidden = leader.AddVariable(
                $"hidden{left}",
                random.Next(2) == 0 ? -random.Next(5) : double.NegativeInfinity,
                random.Next(3) == 0 ? random.Next(1, 9) : double.PositiveInfinity);
            Expression body = (random.Next(2) == 0 ? 3 : -2) * hidden;
            leader.AddRow(random.Next(4) switch { 0 => body <= sum, 1 => (body - sum).Between(-1, 2), _ => body == sum });
            leader.SetObjective(leader.Sense, (leader.Objective + (random.Next(-2, 3) * hidden)).ToPolynomial());
        }

        return model;
    }

    private static Result? Solve(Model model) =>
        Contenders.Solve(model, (problem, limits) => SubstitutedSolve.For(problem, limits, threads: 1, Technique.None));

    private Model Blp(string leader) => Read(Save("model.blp", $"leader\n var x in [0, 9]\n {leader}{Market}"));
}
