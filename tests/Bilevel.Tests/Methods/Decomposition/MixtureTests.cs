using Bilevel.Methods;
using Bilevel.Tests.Oracle;

namespace Bilevel.Tests.Methods.Decomposition;

public class MixtureTests
{
    [Fact]
    public void Weights_that_are_a_little_off_make_no_whole_value_fractional()
    {
        Model model = PartModels.Bidding(1, 2, 1, rules: OfferRules.Whole);
        var problem = Problem.Presolved(model, Relaxation.None, gap: 0, new(Deadline.Never, 1 << 26));
        Links links = PartSearches.LinksOf(problem, Deadline.Never);
        using var builder = new PartBuilder(problem.Kkt, links, problem.Limits, threads: 1, mayList: false);
        while (!builder.IsDone)
        {
            builder.Step();
        }

        var whole = new Lagrangian(links, builder.Parts, builder.Rest, threads: 1);
        Assert.Null(Mixing(5, 5).Choose());
        Assert.NotNull(Mixing(5, 6).Choose());

        Mixture Mixing(double first, double second) => new(
            whole,
            Value: 0,
            Prices: [],
            new double[whole.Own.Columns],
            [.. whole.Parts.Select(_ => new List<(Proposal, double)> { (At(first), 0.50002), (At(second), 0.5) })],
            MeetsRows: true);

        static Proposal At(double position) => new(0, [], _ => position, IsRay: false);
    }
}
