using Bilevel.Methods;
using Bilevel.Modeling;
using Bilevel.Search;
using Bilevel.Tests.Oracle;
using Fractions;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods.Decomposition;

public class SeparateSolvesTests
{
    [Fact]
    public void Linear_models_add_up() => AddUp(150, RandomModels.Small);

    [Fact]
    public void Models_with_duals_add_up() => AddUp(100, RandomModels.WithDuals);

    [Fact]
    public void Markets_with_products_add_up() =>
        AddUp(20, seed => seed % 2 == 0 ? RandomMarkets.Tolls(seed) : RandomMarkets.Congestion(seed));

    [Fact]
    public void Harsh_numbers_add_up_or_are_left_in_doubt() => AddUp(50, HarshModels.Of, leastShareDecided: 0.8);

    [Fact]
    public void Values_of_both_signs_still_meet_the_gap_of_the_whole() => ForSeeds(10, seed =>
    {
        Model one = MediumModels.Interdiction(new(seed), isLeaderInteger: false, items: 14, resources: 6);
        double optimum = one.Leader.Sign * Solver.Solve(one, OneThread).Objective.Value;
        Model other = new();
        Variable debt = other.Leader.AddVariable("debt");
        other.Leader.AddRow(debt >= -0.9 * optimum);
        other.Leader.Minimize(debt);

        Result result = Solve(PartModels.Joined([one, other]), gap: 0.2, threads: 1);

        return result is { Status: Status.Optimal, Gap: <= 0.2 } && result.Bound <= (0.1 * optimum) + 1e-6
            ? null
            : $"{result.Status} {result.Objective} {result.Bound}, for {0.1 * optimum}";
    });

    [Fact]
    public void Copies_take_as_many_subproblems_as_they_would_alone()
    {
        Model one = MediumModels.Interdiction(new(1), isLeaderInteger: false);
        Result alone = Solver.Solve(one, OneThread);
        Result eight = Solver.Solve(PartModels.Joined([.. Enumerable.Repeat(one, 8)]), OneThread);

        Assert.Equal(Status.Optimal, eight.Status);
        Assert.Equal(8 * one.Leader.Sign * alone.Objective.Value, eight.Objective.Value, 1e-5 * Math.Abs(eight.Objective.Value));
        Assert.InRange(eight.Iterations, 1, 10_000 + (10 * alone.Iterations));
    }

    [Fact]
    public void A_model_of_one_piece_is_not_split() =>
        Assert.Empty(Submodel.Of(MediumModels.Interdiction(new(1), isLeaderInteger: false), Deadline.Never));

    private static Result? Solve(Model model, double gap, int threads) =>
        Contenders.Solve(model, (problem, limits) => SeparateSolves.For(problem, limits, threads, Technique.None), gap);

    private static void AddUp(int seeds, Func<int, Model> family, double leastShareDecided = 0.9)
    {
        var (decided, all) = (0, 0);
        ForSeeds(seeds, seed =>
        {
            Model[] parts = PartModels.Several(seed, family);
            ExactAnswer[] answers = Array.ConvertAll(parts, part => Enumeration.Solve(part));
            Result? result = Solve(PartModels.Joined(parts), gap: 0, threads: 1 + (seed % 2));
            all++;
            if (result is null or { Status: Status.Unproven })
            {
                return null;
            }

            decided++;
            return answers.Any(answer => answer.Status == Status.Infeasible)
                ? Fault(ExactAnswer.Infeasible(answers.Min(own => own.Kind).Value), result)
                : answers.Any(answer => answer.Status == Status.Unbounded) ? Fault(ExactAnswer.Unbounded, result)
                : Fault(ExactAnswer.Optimal(parts.Zip(answers).Aggregate(Fraction.Zero, Add)), result);
        });
        Assert.InRange(decided, leastShareDecided * all, all);

        static Fraction Add(Fraction sum, (Model Model, ExactAnswer Answer) part) =>
            sum + (part.Model.Leader.Sign * part.Answer.Objective.Value);
    }
}
