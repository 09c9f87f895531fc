using Bilevel.Numerics;

namespace Bilevel.Bench.Markets;

/// <summary>
/// The share of each bus's injection that flows over each line on its way to the first bus. With A for the lines' ends and X for
/// their reactances, these are the rows of X^-1 A (A' X^-1 A)^-1. They are used as computed, with noise in place of their zeros.
/// </summary>
internal sealed class DistributionFactors
{
    // By line and bus.
    private readonly double[][] shares;

    public DistributionFactors(Network network)
    {
        Dictionary<int, int> places = network.Buses.Index().ToDictionary(bus => bus.Item.Number, bus => bus.Index);
        shares = Array.ConvertAll(network.Lines, line =>
        {
            using var system = new DenseEquations(places.Count, places.Count);
            foreach (Network.Line other in network.Lines)
            {
                var (from, to) = (places[other.From], places[other.To]);
                foreach (var (row, column, sign) in new[] { (from, from, 1), (to, to, 1), (from, to, -1), (to, from, -1) })
                {
                    system.Entries[(row * system.Width) + column] += row > 0 && column > 0 ? sign / other.Reactance : 0;
                }
            }

            foreach (var (bus, place) in places)
            {
                system.Finish(place, size: 1, side: (bus == line.From ? 1 : bus == line.To ? -1 : 0) / line.Reactance);
            }

            return system.Solve();
        });
    }

    /// <summary>Adds one hour's balance and both limits of each line, and returns the buses' prices.</summary>
    public Expression[] State(Level follower, string at, Expression[] injections, (double Base, Expression? Added)[] limits)
    {
        Expression energy = follower.AddRow($"balance{at}", Expression.Sum(injections) == 0).Dual;
        Expression[] congestion = new Expression[shares.Length];
        foreach (var (line, (least, added)) in limits.Index())
        {
            Expression flow = Expression.Sum(injections.Select((injection, bus) => shares[line][bus] * injection));
            Expression limit = least + (added ?? 0);
            congestion[line] = follower.AddRow($"forth{line}_{at}", flow <= limit).Dual
                + follower.AddRow($"back{line}_{at}", flow >= -limit).Dual;
        }

        return
            [.. injections.Select((_, bus) => energy + Expression.Sum(congestion.Zip(shares, (dual, own) => own[bus] * dual)))];
    }
}
