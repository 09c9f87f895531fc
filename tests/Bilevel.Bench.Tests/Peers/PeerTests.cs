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
            Answer answer = Peer.Solve(peer, Model, Relaxation.None, bigM: 100, limit: 30);
            Assert.Equal(Status.Optimal, answer.Status);
            Assert.Equal(9, answer.Objective!.Value, 1e-5);
            Assert.Null(PointCheck.Fault(Model, Relaxation.None, answer));
        }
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
