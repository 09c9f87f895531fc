using Bilevel.Lp;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Turns a reply of each follower into a point, with the best prices that keep them all. Such prices lie on ties, which rounding
/// would break. So the replies choose a side of every pair instead, and the point comes from the KKT system's LP with all its
/// usual checks.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="model">Its prices and followers.</param>
/// <param name="simplex">A simplex for the program of all followers that nobody else uses.</param>
/// <param name="root">Its basis with no follower fixed.</param>
/// <param name="limits">The limits.</param>
internal sealed class PricePoints(Problem problem, PriceModel model, EnvelopeSimplex simplex, EnvelopeBasis root, Limits limits)
{
    // An offer waits for a multiple of the last one's effort, which doubles up to this.
    private const int MostPatience = 16;

    // Relative to the prices: how far the KKT system's LP may move them from the best that keep the replies.
    private const double Nearby = 1e-4;

    private (PricedReply[]? Replies, double Value) waiting = (null, double.PositiveInfinity);
    private long nextOffer;
    private int patience = 1;

    /// <summary>The prices of the problem's best point, whoever found it, with its value; or null.</summary>
    public (double[] Prices, double Value)? Best => problem.Incumbent.Best is KktPoint best
        ? ([.. problem.Model.Leader.Variables.Select(price => best.Values[price.Index])],
            problem.Program.Unscale(best.Objective) - model.Constant)
        : null;

    /// <summary>The best prices that keep the replies, and an estimate of their value; or null.</summary>
    public (double[] Prices, double Value)? BestPrices(PricedReply[] replies)
    {
        var basis = new EnvelopeBasis(root.Program);
        basis.CopyFrom(root);
        Array.Copy(replies, simplex.Fixed, replies.Length);
        return simplex.Solve(basis, double.PositiveInfinity, PieceSource.All) == LpStatus.Optimal
            ? (basis.X, basis.Value + replies.Sum(reply => reply.Loss))
            : null;
    }

    /// <summary>Takes note of replies with an estimate of their value, if that would improve on all points.</summary>
    public void Propose(PricedReply[] replies, double value)
    {
        double margin = Tolerance.Objective * Math.Abs(value);
        if (value < waiting.Value && value + margin + model.Constant < problem.Program.Unscale(problem.Incumbent.Value))
        {
            waiting = (replies, value);
        }
    }

    /// <summary>
    /// Offers the best that was proposed. That LP is large, so unless it is urgent it waits until its share of the effort is
    /// small.
    /// </summary>
    public void Flush(bool isUrgent)
    {
        long start = limits.Meter.Effort;
        if (waiting.Replies is PricedReply[] replies && (isUrgent || start >= nextOffer))
        {
            waiting = (null, double.PositiveInfinity);
            Offer(replies);
            nextOffer = limits.Meter.Effort + (patience * (limits.Meter.Effort - start));
            patience = Math.Min(2 * patience, MostPatience);
        }
    }

    private void Offer(PricedReply[] replies)
    {
        HashSet<(int Quantity, double Bound)> slack = [];
        foreach (var (follower, reply) in model.Followers.Zip(replies))
        {
            double[] units = follower.Program.Scales.Units;
            foreach (int side in reply.SlackSides)
            {
                slack.Add((follower.Quantities[side / 2], units[side / 2] * follower.BoundOf(side)));
            }
        }

        Dictionary<int, double> fixings = [];
        foreach (Pair pair in problem.Kkt.Pairs)
        {
            Side side = slack.Contains((pair.Primal.Quantity, pair.Primal.Value)) ? pair.Dual : pair.Primal;
            fixings[side.Quantity] = side.Value;
        }

        if (problem.Program.Fixing(fixings) is not ComplementarityProgram rest)
        {
            return;
        }

        // Prices that hardly move stay out of the basis, and then each pivot touches only one follower.
        foreach (var (price, value) in problem.Model.Leader.Variables.Zip(BestPrices(replies)?.Prices ?? []))
        {
            double leeway = Nearby * (model.Domain.Scale + Math.Abs(value));
            rest.Narrow(
                price.Index,
                Math.Clamp(value - leeway, price.Lower, price.Upper),
                Math.Clamp(value + leeway, price.Lower, price.Upper));
        }

        TreeSettings settings = TreeSettings.Completion with { Off = Technique.Probing };
        new TreeSearch(rest, new(rest, gap: 0, new Relay(problem)), limits, settings).Run();
    }

    // The problem's own incumbent would have a point cut off that is better by less than the gap, though it may close that gap.
    private sealed class Relay(Problem problem) : IPointJudge
    {
        public bool Accept(double[] point, double objective, double error) =>
            problem.Incumbent.Offer(point, objective / problem.Program.Unit, ray: null);

        public bool AcceptRay(double[] point, double[] ray) => problem.Incumbent.Offer(point, value: 0, ray);
    }
}
