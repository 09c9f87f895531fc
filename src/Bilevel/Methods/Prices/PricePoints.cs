using Bilevel.Lp;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Turns a reply of each follower into a point, with the best prices that keep them all. Such prices lie on ties, which rounding would
/// break. So the replies choose a side of every pair instead, and the point comes from the KKT system's LP with all its usual checks.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="program">That of all followers.</param>
/// <param name="simplex">A simplex for it that nobody else uses.</param>
/// <param name="root">Its basis with no follower fixed.</param>
/// <param name="limits">The limits.</param>
internal sealed class PricePoints(Problem problem, PriceProgram program, PriceSimplex simplex, PriceBasis root, Limits limits)
{
    private const int Patience = 20;

    private (Reply[]? Replies, double Value) waiting = (null, double.PositiveInfinity);
    private long nextOffer;

    /// <summary>The prices of the problem's best point, whoever found it, with its value; or null.</summary>
    public (double[] Prices, double Value)? Best => problem.Incumbent.Best is KktPoint best
        ? ([.. problem.Model.Leader.Variables.Select(price => best.Values[price.Index])], problem.Program.Unscale(best.Objective) - program.Model.Constant)
        : null;

    /// <summary>The best prices that keep the replies, and an estimate of their value; or null.</summary>
    public (double[] Prices, double Value)? BestPrices(Reply[] replies)
    {
        var basis = new PriceBasis(program);
        basis.CopyFrom(root);
        Array.Copy(replies, simplex.Fixed, replies.Length);
        return simplex.Solve(basis, double.PositiveInfinity, ReplySource.All) == LpStatus.Optimal
            ? (basis.X, basis.Value + replies.Sum(reply => reply.Loss))
            : null;
    }

    /// <summary>Takes note of replies with an estimate of their value, if that would improve on all points by more than the gap.</summary>
    public void Propose(Reply[] replies, double value)
    {
        if (value < waiting.Value && value + program.Model.Constant < problem.Program.Unscale(problem.Incumbent.Cutoff))
        {
            waiting = (replies, value);
        }
    }

    /// <summary>Offers the best that was proposed. That LP is large, so unless it is urgent it waits until its share of the effort is small.</summary>
    public void Flush(bool isUrgent)
    {
        long start = limits.Meter.Effort;
        if (waiting.Replies is Reply[] replies && (isUrgent || start >= nextOffer))
        {
            waiting = (null, double.PositiveInfinity);
            Offer(replies);
            nextOffer = limits.Meter.Effort + (Patience * (limits.Meter.Effort - start));
        }
    }

    private void Offer(Reply[] replies)
    {
        HashSet<(int Quantity, double Bound)> slack = [];
        foreach (var (member, reply) in program.Members.Zip(replies))
        {
            FollowerProgram follower = member.Program;
            double[] units = follower.Program.Scales.Units;
            slack.UnionWith(reply.SlackSides.Select(side => (follower.Quantities[side / 2], units[side / 2] * follower.BoundOf(side))));
        }

        Dictionary<int, double> fixings = [];
        foreach (Pair pair in problem.Kkt.Pairs)
        {
            Side side = slack.Contains((pair.Primal.Quantity, pair.Primal.Value)) ? pair.Dual : pair.Primal;
            fixings[side.Quantity] = side.Value;
        }

        long e0 = limits.Meter.Effort; var t0 = limits.Deadline.Elapsed;
        if (problem.Program.Fixing(fixings) is ComplementarityProgram rest)
        {
            new TreeSearch(rest, problem.Incumbent, limits, TreeSettings.Completion).Run();
        }
        if (Knob.V > 0) Console.Error.WriteLine($"offer {problem.Objective} eff {(limits.Meter.Effort - e0) / 1e6:F0} time {(limits.Deadline.Elapsed - t0).TotalMilliseconds:F0} at {t0.TotalSeconds:F1}");
    }
}
