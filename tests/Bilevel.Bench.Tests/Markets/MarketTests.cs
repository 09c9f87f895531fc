using Bilevel.Bench.Harness;
using Bilevel.Bench.Markets;
using Bilevel.Bench.Peers;
using Bilevel.Bench.Peers.Solvers;

namespace Bilevel.Bench.Tests.Markets;

public sealed class MarketTests : IDisposable
{
    private const string Triangle = """
        mpc.bus = [
            1 3 20;
            2 1 60;
            3 1 100;
        ];
        mpc.gen = [
            1 0 0 0 0 0 0 1 300;
            2 0 0 0 0 0 0 1 0; % a condenser
            3 0 0 0 0 0 0 1 150;
        ];
        mpc.gencost = [
            2 0 0 3 0.01 20 0;
            2 0 0 3 0 0 0;
            2 0 0 3 0.1 70 0;
        ];
        mpc.branch = [
            1 2 0 0.1 0 100;
            2 3 0 0.1 0 100;
            1 3 0 0.2 0 80;
        ];
        """;

    private readonly string folder = Directory.CreateTempSubdirectory("bilevel-markets-").FullName;

    public MarketTests() => File.WriteAllText(Path.Combine(folder, "pglib_opf_case3_test.m"), Triangle);

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void A_seed_gives_the_draws_that_it_gives_in_Python()
    {
        Draws draws = new("a/1");
        Assert.Equal(3.327621002210754, draws.Uniform(2, 6));
        Assert.Equal(12, draws.Whole(3, 12));
        Assert.Equal([2, 4, 6], draws.Sample([.. Enumerable.Range(0, 8)], 3));
        Assert.Equal([12, 17, 5], draws.Sample([.. Enumerable.Range(0, 39)], 3));
        Assert.Equal(0.40165298286511486, Enumerable.Range(0, 1001).Select(_ => draws.Uniform(0, 1)).ToArray()[^1]);
    }

    [HarnessFact]
    public void In_every_family_both_peers_reach_our_optimum_with_an_accepted_point()
    {
        string[] names = ["bidding-3-1-1", "ramping-3-2-1", "storage-3-2-1", "expansion-3-1-2", "sizing-3-1-2", "tariff-3-8-1"];
        foreach (string name in names)
        {
            Model model = PowerFamilies.Generate(name, 1, folder);
            double optimum = Solver.Solve(model, new() { Threads = 1 }).Objective!.Value;
            foreach (Contender peer in (Contender[])[Contender.ScipSos1, Contender.HighsBigM])
            {
                Answer answer = Peer.Solve(peer, model, Relaxation.None, bigM: 1e4, limit: 60, Instance.DefaultGap);
                Assert.Equal(Status.Optimal, answer.Status);
                Assert.Equal(optimum, answer.Objective!.Value, 0.05);
                Assert.Equal(optimum, answer.Bound!.Value, 0.05);
                Assert.InRange(answer.FirstPoint!.Value, 0, answer.Seconds);
                Assert.Null(PointCheck.SingleLevelFault(model, Relaxation.None, answer));
            }
        }
    }

    [Fact]
    public void A_missing_or_damaged_network_is_named()
    {
        Assert.Contains("pglib_opf_case24_", Assert.Throws<BenchmarkException>(() => Network.Read(folder, 24)).Message);
        File.WriteAllText(Path.Combine(folder, "pglib_opf_case4_test.m"), Triangle.Replace("0.2", "x"));
        Assert.Contains("mpc.branch", Assert.Throws<BenchmarkException>(() => Network.Read(folder, 4)).Message);
    }

    [Fact]
    public void Filters_choose_names_and_files_and_a_file_has_the_target_of_its_name()
    {
        MarketModels models = new(folder, folder, tolls: []);
        Instance[] generated = models.Matching(["tariff-100"], [1, 2]);
        Assert.Equal([(0.005, 61396.27), (0.005, null)], generated.Select(instance => (instance.Gap, instance.Objective)));
        Assert.Equal([generated[0]], models.Matching([generated[0].File], [3]));
        Assert.Throws<BenchmarkException>(() => models.Matching(["tarif-"], [1]));
        Assert.Throws<BenchmarkException>(() => models.Matching([Path.Combine(folder, "missing.blp")], [1]));
    }

    [Fact]
    public void Copies_of_a_model_have_the_sum_of_their_optima()
    {
        Model one = ModelFile.Parse("""
            leader
              var x in [0, 4]
              maximize 1 + 2 x - y
            follower
              var y in [0, 3]
              maximize y
              y - x <= 1
            """);
        Assert.Equal(3 * 6, Solver.Solve(ScalingCommand.Copies(one, 3)).Objective!.Value, 1e-6);
    }
}
