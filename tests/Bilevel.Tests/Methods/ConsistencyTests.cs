using Bilevel.Api;
using Bilevel.Lp;
using Bilevel.Search;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

public class ConsistencyTests
{
    private static readonly Technique EveryTechnique = Enum.GetValues<Technique>().Aggregate((all, technique) => all | technique);

    [Fact]
    public void Techniques_threads_engines_and_memory_change_no_answer() => ForSeeds(24, seed =>
    {
        Model model = MediumModels.Of(seed);
        var limits = new Limits(Deadline.Never, 1 << 26);
        Result plain = new Session(model, OneThread, limits) { Off = EveryTechnique & ~Technique.KeptNogoods }.Run();
        return Differs(plain, Solver.Solve(model, OneThread))
            ?? Differs(plain, Solver.Solve(model, new() { Threads = 4 }))
            ?? Differs(plain, new Session(model, OneThread, limits) { Engine = EngineKind.Sparse }.Run())
            ?? Differs(plain, new Session(model, new() { Threads = 2 }, limits with { Bytes = 40_000 }).Run());
    });

    [Fact]
    public void Deep_searches_give_the_same_answer_in_other_units() => ForSeeds(24, seed =>
    {
        Model model = MediumModels.Of(seed);
        return Differs(Solver.Solve(model, OneThread), Solver.Solve(Disguises.All(model, seed, exponent: 3), OneThread));
    });

    [Fact]
    public void Concurrent_solves_of_one_model_each_repeat_the_same_run()
    {
        Model model = MediumModels.Of(1);
        Result alone = Solver.Solve(model, OneThread);
        Result[] together =
            [.. Enumerable.Range(0, 6).AsParallel().WithDegreeOfParallelism(6).Select(_ => Solver.Solve(model, OneThread))];

        Assert.All(together, result => Assert.Equal(alone.Iterations, result.Iterations));
        Assert.All(together, result => Assert.Equal(alone.Solution.Values, result.Solution.Values));
    }

    [Fact]
    public void A_gap_is_honoured_with_a_true_bound_and_saves_work()
    {
        long saved = 0;
        ForSeeds(12, seed =>
        {
            Model model = MediumModels.Of(seed);
            Result exact = Solver.Solve(model, OneThread with { Gap = 0 });
            Result rough = Solver.Solve(model, OneThread with { Gap = 0.1 });
            saved += exact.Iterations - rough.Iterations;
            bool holds = exact.Gap == 0 && rough.Status == Status.Optimal && rough.Gap <= 0.1 + 1e-9
                && rough.Bound <= exact.Objective + 1e-7 && exact.Objective <= rough.Objective + 1e-7;
            return holds ? null : $"{exact.Objective} against {rough.Bound} to {rough.Objective}";
        });
        Assert.InRange(saved, 1, long.MaxValue);
    }
}
