using Bilevel.Tests.Oracle;
using Bilevel.Tests.Search;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods.Replies;

public class QuadraticReplyTests
{
    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void The_plans_agree_with_the_oracle(bool hasSwitches, bool isHarsh) => ForSeeds(200, seed =>
    {
        Model model = hasSwitches
            ? RandomModels.WithSwitches(seed, hasDuals: seed % 2 == 0, isWhole: true)
            : RandomModels.Whole(seed, hasDuals: seed % 2 == 0);
        model = isHarsh ? HarshModels.Of(seed, model) : model;
        model = seed % 3 == 0 ? QuadraticModels.WithSums(model, seed) : QuadraticModels.WithRisingCosts(model, seed);
        Result? result = Contenders.ByPlans(Contenders.Restated(model));
        return result is not null ? Fault(Enumeration.Solve(model), result) : null;
    });

    [Fact]
    public void The_plans_agree_with_the_tree_on_grids() => ForSeeds(100, seed =>
    {
        Model model = QuadraticModels.WithRisingCosts(PlanModels.Grid(seed), seed);
        Result tree = Trees.Solve(model), plans = Contenders.ByPlans(model);
        return tree.Status == Status.Unbounded && plans.Status == Status.Unbounded ? null : Differs(tree, plans);
    });
}
