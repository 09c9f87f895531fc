using Bilevel.Methods;
using Bilevel.Tests.Formats;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

public class IntegerFollowerTests : Scratch
{
    // Moore and Bard (1990). Relaxing the follower gives -18.
    private const string MooreBard = """
        leader
          var x integer in [0, 10]
          minimize -x - 10 y
        follower
          var y integer >= 0
          minimize y
          -25 x + 20 y <= 30
          x + 2 y <= 10
          top: 2 x - y <= 15
          2 x + 10 y >= 15
        """;

    [Fact]
    public void Small_degenerate_models_match_the_enumeration() => ForSeeds(1000, seed =>
    {
        Model model = RandomModels.WithIntegerFollowers(seed);
        return Fault(Enumeration.Solve(model), Solver.Solve(model, new() { Threads = 1 + (seed % 2) }));
    });

    [Fact]
    public void With_continuous_links_no_claim_cuts_off_the_best_whole_choice() => ForSeeds(400, seed =>
    {
        Model model = RandomModels.WithContinuousLinks(seed, roundsLeader: false);
        ExactAnswer whole = Enumeration.Solve(RandomModels.WithContinuousLinks(seed, roundsLeader: true));

        // What is claimed at a limit must hold too.
        Result result = Solver.Solve(model, OneThread with { TimeLimit = TimeSpan.FromSeconds(0.03) });
        double sign = model.Leader.Sign, known = sign * whole.Objective?.ToDouble() ?? double.NegativeInfinity;
        bool isWrong =
            whole.Status != Status.Infeasible && (result.Status == Status.Infeasible || sign * result.Bound > known + 1e-6);
        return isWrong ? $"{whole} against {result.Status} {result.Bound}" : null;
    });

    [Fact]
    public void Interdiction_cuts_keep_the_optimum_however_the_links_are_spelt()
    {
        int recognised = 0;
        ForSeeds(100, seed =>
        {
            Model model = IntegerModels.Interdiction(size: 4, seed);
            Result? result = Contenders.Solve(model, (problem, limits) => InterdictionSearch.For(problem, limits, threads: 1));
            recognised += result is null ? 0 : 1;
            return Fault(Enumeration.Solve(model), result ?? Solver.Solve(model, OneThread));
        });
        Assert.InRange(recognised, 70, int.MaxValue);
    }

    [Fact]
    public void The_reply_is_whole_and_has_no_duals()
    {
        Result result = Solver.Solve(ModelOf(MooreBard));
        Assert.Equal((Status.Optimal, -22, -22), (result.Status, result.Objective, result.Bound));
        Assert.Empty(result.Solution.Followers[0].Duals);
    }

    [Fact]
    public void Check_solves_the_follower_again()
    {
        Model model = ModelOf(MooreBard);
        Assert.True(Check.Point(model, SolutionFile.Read(Save("good", "x 2\ny 2"))).IsAccepted);
        Assert.False(Check.Point(model, SolutionFile.Read(Save("bad", "x 2\ny 4"))).IsAccepted);
    }

    [Fact]
    public void A_start_is_completed_by_the_whole_reply()
    {
        List<double?> seen = [];
        Solver.Solve(ModelOf(MooreBard), new()
        {
            Start = new Dictionary<string, double> { ["x"] = 6 },
            OnProgress = progress => seen.Add(progress.Objective),
        });
        Assert.Equal(-16, seen.First(objective => objective is not null));
    }

    // The infimum is -1, for x just above 0.
    [Fact]
    public void A_value_that_is_only_approached_gets_a_point_and_a_true_bound()
    {
        Result result = Solver.Solve(
            ModelOf("leader\n var x in [0, 1]\n minimize x - y\nfollower\n var y integer\n minimize y\n y >= x"),
                new() { Gap = 0 });
        Assert.Equal(Status.Unproven, result.Status);
        Assert.InRange(result.Objective.Value, -1 + 1e-12, -1 + 1e-5);
        Assert.InRange(result.Bound.Value, -1 - 1e-6, -1);
        Assert.Contains("continuous variable 'x'", result.Explanation);
    }

    [Fact]
    public void A_link_without_bounds_is_named_where_it_stops_the_proof()
    {
        Result result = Solver.Solve(
            ModelOf("leader\n var x integer >= 0\n maximize y\nfollower\n var y integer\n minimize y\n 2 y >= x"),
            new() { TimeLimit = TimeSpan.FromMinutes(1) });
        Assert.Equal(Status.Unproven, result.Status);
        Assert.Contains("'x'", result.Explanation);
    }

    [Fact]
    public void What_needs_pairs_is_refused_by_name()
    {
        Model model = ModelOf(MooreBard);
        Assert.Contains("classic method", Refusal(() => Solver.Solve(model, new() { Method = Method.Classic })));
        Assert.Contains("big-M method", Refusal(() => Solver.Solve(model, new() { Method = Method.BigM, BigM = 10 })));
        Assert.Contains("certificate", Refusal(() => Solver.Solve(model, new() { Certificate = PathOf("proof") })));
        Assert.Contains("single-level", Refusal(() => SingleLevelFile.WriteSos1(model, PathOf("a.lp"))));
        Assert.Contains("dual", Refusal(() => Solver.Solve(ModelOf(MooreBard.Replace("-x -", "dual(top) -")))));

        static string Refusal(Action action) => Assert.Throws<ModelException>(action).Message;
    }

    [Fact]
    public void A_split_search_has_the_optimum_of_the_whole() => ForSeeds(4, seed =>
    {
        Model model = IntegerModels.Interdiction(size: 16, seed);
        string folder = PathOf($"parts{seed}");
        SplitSolver.Search(model, folder, SplitSolver.Split(model, folder, parts: 6, OneThread), OneThread);
        return Differs(Solver.Solve(model, OneThread), SplitSolver.Merge(model, folder, OneThread));
    });

    [InstanceTheory]
    [InlineData("K5020W02.KNP", 2785)]
    [InlineData("2AP05-3", -46)]
    [InlineData("miblp_20_20_50_0110_10_6", -731)]
    [InlineData("stein27-0.900000", 24)]
    [InlineData("bmilplib_110_2", -110.667)]
    public void Public_models_have_their_known_optima(string name, double optimum)
    {
        Result result = Solver.Solve(ModelFile.Read(Instances.PathOf($"integer/{name}.mps.gz")));
        Assert.Equal(Status.Optimal, result.Status);
        Assert.Equal(optimum, result.Objective.Value, 1e-3);
    }

    private Model ModelOf(string text) => Read(Save("model.blp", text));
}
