using Bilevel.Bench.Extensions;
using Bilevel.Bench.Peers;
using Bilevel.Bench.Peers.Solvers;

namespace Bilevel.Bench.Tests.Peers;

public class PeerTests
{
    // The follower replies y = min(x + 1, 3), where the leader would like y = 0.
    private static readonly Model Model = ModelFile.Parse("""
        leader
          var x integer in [0, 4]
          var shift in [-1, 1]
          maximize 10 + 2 x - y - z
          x + y <= 5.5
        follower
          var y >= 0
          var z
          maximize y + 2 z
          -4 <= y - x <= 1
          z - y + shift = 0
          y <= 3
        """);

    [HarnessFact]
    public void Every_peer_finds_the_optimum_and_its_point_is_accepted()
    {
        foreach (Contender peer in Contender.Peers)
        {
            Answer answer = Peer.Solve(peer, Model, Relaxation.None, bigM: 100, limit: 30, Instance.DefaultGap);
            Assert.Equal(Status.Optimal, answer.Status);
            Assert.Equal(9, answer.Objective!.Value, 1e-5);
            Assert.Null(PointCheck.Fault(Model, Relaxation.None, answer));
        }
    }

    [HarnessFact]
    public void SCIP_is_given_the_same_squares_and_switched_rows()
    {
        Model switched = ModelFile.Parse("""
            leader
              var build binary
              minimize 100 dual(city) + 2000 build
            follower
              var wind, gas >= 0
              var north, south
              var old, new in [-70, 70]
              minimize 10 wind + 60 gas
              old = 10 north - 10 south
              new = 5 build * (north - south)
              wind = old + new
              city: gas + old + new = 100
            """);
        foreach (Model model in new[] { switched, QuadraticFamilies.Generate("quadratic-both-1", seed: 1) })
        {
            Answer answer = Peer.Solve(Contender.ScipSos1, model, Relaxation.None, bigM: 100, limit: 30, Instance.DefaultGap);
            Assert.Equal(Solver.Solve(model).Objective!.Value, answer.Objective!.Value, 1e-4);
        }
    }

    [Fact]
    public void Big_M_takes_a_slacks_own_range_where_rows_imply_one()
    {
        MixedProgram program = new();
        int slack = program.AddColumn(0, double.PositiveInfinity), multiplier = program.AddColumn(0, double.PositiveInfinity);
        int offer = program.AddColumn(0, 80), sold = program.AddColumn(5, double.PositiveInfinity);
        program.AddRow(0, [new(offer, 1), new(sold, -1), new(slack, -1)], 0);
        program.Pairs.Add((slack, multiplier));

        Assert.Equal([-75, 1000], program.WithBigM(1000, usesRanges: true).Rows.Skip(1).Select(row => row.Entries[1].Value));
    }

    [Fact]
    public void A_single_level_point_with_both_sides_of_a_pair_positive_is_rejected()
    {
        Model model = ModelFile.Parse("leader\n minimize 0\nfollower\n var y >= 0\n minimize y");
        Assert.Null(Fault(y: 0));
        Assert.Contains("pair", Fault(y: 1));

        string? Fault(double y) => PointCheck.SingleLevelFault(
            model, Relaxation.None, new(Status.Limit, 0, null, 1, new() { ["y"] = y, ["dual_slack1"] = 1 }));
    }

    [HarnessFact]
    public void Each_kind_of_false_point_is_rejected()
    {
        Assert.Contains("not whole", Fault(x: 1.5, y: 2.5, objective: 8));
        Assert.Contains("violated", Fault(x: 3, y: 3, objective: 10));
        Assert.Contains("objective", Fault(x: 2, y: 3, objective: 9));
        Assert.Contains("not optimal", Fault(x: 2, y: 0, objective: 14));

        static string? Fault(double x, double y, double objective) => PointCheck.Fault(
            Model,
            Relaxation.None,
            new(Status.Optimal, objective, null, 1, new() { ["x"] = x, ["shift"] = 0, ["y"] = y, ["z"] = y }));
    }
}
