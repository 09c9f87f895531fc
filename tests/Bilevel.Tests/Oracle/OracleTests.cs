using Fractions;

namespace Bilevel.Tests.Oracle;

public class OracleTests
{
    [Theory]
    [MemberData(nameof(Traps.Names), MemberType = typeof(Traps))]
    public void Enumeration_falls_into_no_trap(string name)
    {
        var (model, answer) = Traps.Named(name);
        Assert.Equal(answer, Enumeration.Solve(model));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Random_models_have_a_healthy_share_of_every_outcome(bool withDuals)
    {
        const int Count = 1000;
        var outcomes = Enumerable.Range(0, Count)
            .Select(seed => Enumeration.Solve(withDuals ? RandomModels.WithDuals(seed) : RandomModels.Small(seed)))
            .CountBy(answer => (answer.Status, answer.Kind))
            .ToDictionary();

        Assert.Equal(5, outcomes.Count);
        Assert.All(outcomes, outcome => Assert.InRange(outcome.Value, 0.03 * Count, 0.7 * Count));
        Assert.InRange(outcomes[(Status.Optimal, null)], 0.4 * Count, Count);
    }

    [Fact]
    public void Most_random_markets_of_each_kind_have_products_and_an_optimum_other_than_zero()
    {
        foreach (var kind in Enumerable.Range(0, 200).GroupBy(seed => seed % 4, RandomMarkets.Solved))
        {
            int telling =
                kind.Count(one => one.Model.Leader.ObjectiveTerms.Degree == 2 && one.Answer.Objective is { IsZero: false });
            Assert.InRange(telling, 20, 50);
        }
    }

    [Fact]
    public void Disguises_keep_the_answer()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            Model model = (seed % 5) switch
            {
                0 => RandomMarkets.Solved(seed).Model,
                1 or 2 => RandomModels.WithDuals(seed),
                _ => RandomModels.Small(seed),
            };
            ExactAnswer answer = Enumeration.Solve(model);
            Model disguised = Disguises.NegateLeader(Disguises.All(model, seed, exponent: 3));
            Assert.Equal((seed, answer with { Objective = -answer.Objective }), (seed, Enumeration.Solve(disguised)));
        }
    }

    [Fact]
    public void No_point_beats_an_optimum_and_an_unbounded_model_reaches_any_target()
    {
        foreach (Model model in Enumerable.Range(0, 500).Select(RandomModels.Small))
        {
            ExactAnswer answer = Enumeration.Solve(model);
            double target = answer.Objective is { } optimum ? (double)(model.Leader.Sign * optimum) - 1e-6 : -1e9;
            model.Leader.AddRow(model.Leader.Sign * model.Leader.Objective <= target);
            model.Leader.Minimize(0);

            Assert.Equal(answer.Status == Status.Unbounded ? Status.Optimal : Status.Infeasible, Enumeration.Solve(model).Status);
        }
    }

    [Fact]
    public void An_objective_moved_into_a_row_keeps_the_answer()
    {
        foreach (Model model in Enumerable.Range(0, 50).Select(RandomMarkets.BinaryProducts))
        {
            Assert.Equal(Enumeration.Solve(model), Enumeration.Solve(Disguises.ObjectiveAsRow(model)));
        }
    }

    [Theory]
    [InlineData(Sense.Minimize, 3)]
    [InlineData(Sense.Maximize, 3)]
    [InlineData(Sense.Minimize, -3)]
    [InlineData(Sense.Maximize, -3)]
    public void A_dual_is_the_change_in_the_followers_objective_per_unit_of_right_hand_side(Sense sense, int cost)
    {
        Model model = new();
        Level follower = model.AddFollower();
        Variable y = follower.AddVariable("y");
        follower.SetObjective(sense, (cost * y).ToPolynomial());
        model.Leader.Minimize(follower.AddRow((2 * y).Between(1, 5)).Dual);

        Assert.Equal(ExactAnswer.Optimal(new Fraction(cost, 2)), Enumeration.Solve(model));
    }

    [Fact]
    public void A_toll_rises_until_the_free_road_is_as_cheap()
    {
        Model model = new();
        Level trip = model.AddFollower();
        Variable toll = model.Leader.AddVariable("toll", 0);
        Variable paid = trip.AddVariable("paid", 0), free = trip.AddVariable("free", 0);
        trip.AddRow(paid + free == 4);
        trip.Minimize(((2 + toll) * paid) + (7 * free));
        model.Leader.Maximize(toll * paid);

        Assert.Equal(ExactAnswer.Optimal(20), Enumeration.Solve(model));
    }

    [Fact]
    public void Products_whose_optimum_need_not_be_at_a_vertex_are_refused()
    {
        Model model = new();
        Level follower = model.AddFollower();
        Variable x = model.Leader.AddVariable("x", 0, 1), y = follower.AddVariable("y", 0, 1);
        follower.AddRow(x + y == 1);
        model.Leader.Maximize(x * y);

        Assert.Throws<NotSupportedException>(() => Enumeration.Solve(model));
    }
}
