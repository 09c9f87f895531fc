using System.Globalization;

namespace Bilevel.Bench.Markets;

/// <summary>
/// Families of electricity-market models, named FAMILY-SIZE-HOURS-SCENARIOS. The size counts buses, or in <c>tariff</c>
/// consumers. The leader maximises its mean over the scenarios. The order of the draws is part of what a seed means.
/// With <c>factors-</c> before its name, the same market is stated by <see cref="DistributionFactors"/>.
/// </summary>
internal sealed class PowerFamilies
{
    private const string ByFactors = "factors-";
    private const int Blocks = 3, HydroPlants = 3, MostUpgrades = 5, Candidates = 12;

    // Each hour's load as a share of the day's peak.
    private static readonly double[] Day =
        [.67, .63, .60, .59, .59, .60, .74, .86, .95, .96, .96, .95, .95, .95, .93, .94, .99, 1, 1, .96, .91, .83, .73, .63];

    private readonly Model model = new();
    private readonly Draws draws;
    private readonly int hours, scenarios;

    private PowerFamilies(Draws draws, int hours, int scenarios) =>
        (this.draws, this.hours, this.scenarios) = (draws, hours, scenarios);

    private bool UsesFactors { get; init; }

    private Level Leader => model.Leader;

    private IEnumerable<int> Hours => Enumerable.Range(0, hours);

    /// <param name="name">Such as bidding-24-24-1.</param>
    /// <param name="seed">Which model of that name.</param>
    /// <param name="networks">The folder of the case files.</param>
    public static Model Generate(string name, int seed, string networks)
    {
        bool usesFactors = name.StartsWith(ByFactors, StringComparison.Ordinal);
        name = usesFactors ? name[ByFactors.Length..] : name;
        string[] parts = name.Split('-');
        int[] sizes = Array.ConvertAll(parts[1..], part => int.Parse(part, CultureInfo.InvariantCulture));
        PowerFamilies builder = new(new($"{name}/{seed}"), sizes[1], sizes[2]) { UsesFactors = usesFactors };
        builder.Leader.Maximize(parts[0] switch
        {
            "bidding" or "ramping" => builder.Bidding(Network.Read(networks, sizes[0]), hasRamps: parts[0] == "ramping"),
            "storage" => builder.Storage(Network.Read(networks, sizes[0])),
            "expansion" or "sizing" => builder.Expansion(Network.Read(networks, sizes[0]), isWhole: parts[0] == "expansion"),
            "switched" => builder.NewLines(Network.Read(networks, sizes[0])),
            "tariff" => builder.Tariff(sizes[0]),
            _ => throw new ArgumentException($"There is no family {parts[0]}.", nameof(name)),
        });
        return builder.model;
    }

    /// <summary>Rounds the value itself, where <see cref="Math.Round(double, int)"/> rounds an inexact multiple of it.</summary>
    public static double Round(double value, int decimals) => (double)Math.Round(
        decimal.Parse(value.ToString("F20", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture), decimals);

    // Hydro plants offer a quantity for each hour, and each has a budget of water for all hours.
    private Expression Bidding(Network network, bool hasRamps)
    {
        Market[] markets = Markets(network, line => (Round(0.7 * network.Lines[line].Rating, 1), null), hasRamps);
        double size = Math.Round(0.07 * network.Buses.Sum(bus => bus.Load));
        foreach (var (plant, bus) in Sites(network, HydroPlants).Index())
        {
            Variable[] offers = [.. Hours.Select(t => Leader.AddVariable($"offer{plant}_{t}", 0, size))];
            double water = Math.Round(draws.Uniform(0.35, 0.55) * size * hours);
            foreach (Market market in markets)
            {
                Leader.AddRow(
                    Expression.Sum(Hours.Select(t => market.Trade($"hydro{plant}_", t, bus, offers[t], 1, 0))) <= water);
            }
        }

        return CloseAndAverage(markets, market => market.LeaderEarns);
    }

    // A battery holds four hours of its power, loses a tenth of what it buys, and ends the day as it began.
    private Expression Storage(Network network)
    {
        Market[] markets = Markets(network, line => (Round(0.7 * network.Lines[line].Rating, 1), null));
        double size = Math.Round(0.1 * network.Buses.Sum(bus => bus.Load));
        int bus = Sites(network, 1)[0];
        List<(Variable Level, Expression Gain)> states = [];
        foreach (int t in Hours)
        {
            Variable sell = Leader.AddVariable($"sell{t}", 0, size), buy = Leader.AddVariable($"buy{t}", 0, size);
            foreach (var (s, market) in markets.Index())
            {
                Variable sold = market.Trade("out", t, bus, sell, 1, 0);
                Variable bought = market.Trade("in", t, bus, buy, -1, Market.LostLoadPrice / 2);
                states.Add((Leader.AddVariable($"level{s}_{t}", 0, 4 * size), (0.9 * bought) - sold));
            }
        }

        foreach (var (k, (level, gain)) in states.Index())
        {
            Leader.AddRow(level == states[(k + states.Count - scenarios) % states.Count].Level + gain);
        }

        return CloseAndAverage(markets, market => market.LeaderEarns);
    }

    // A planner doubles the limits of a few lines, or adds any share of that, to lower its own costs plus what consumers pay.
    private Expression Expansion(Network network, bool isWhole)
    {
        Variable[] builds = [.. network.Lines.Select((_, line) =>
            isWhole ? Leader.AddBinary($"build{line}") : Leader.AddVariable($"build{line}", 0, 1))];
        double[] limits = [.. network.Lines.Select(line => Round(line.Rating / 2, 1))];
        return Plan(network.Lines, builds, Markets(network, line => (limits[line], limits[line] * builds[line])));
    }

    // The same planner may build a second circuit beside some lines, which also changes the flows on all others.
    private Expression NewLines(Network network)
    {
        Network.Line[] twins =
        [
            .. from line in draws.Sample([.. Enumerable.Range(0, network.Lines.Length)], Candidates)
               select network.Lines[line] with { Switch = Leader.AddBinary($"build{line}") },
        ];
        Network grown = network with { Lines = [.. network.Lines, .. twins] };
        return Plan(twins, [.. twins.Select(line => line.Switch!)], Markets(
            grown, line => (Round(grown.Lines[line].Rating / 2, 1), null)));
    }

    private Expression Plan(Network.Line[] lines, Variable[] builds, Market[] markets)
    {
        Leader.AddRow(Expression.Sum(builds) <= MostUpgrades);
        Expression costs = Expression.Sum(
            lines.Zip(builds, (line, build) => Math.Round(hours * line.Rating * draws.Uniform(2, 6)) * build));
        return -costs - CloseAndAverage(markets, market => market.ConsumersPay);
    }

    // A retailer sets hourly prices under a cap on their mean. Each consumer weighs them against leaving its favourite hour.
    private Expression Tariff(int consumers)
    {
        double[] wholesale = [.. Hours.Select(t => Round(90 * Math.Pow(Day[t * 24 / hours], 2) * draws.Uniform(0.9, 1.1), 1))];
        Variable[] prices = [.. Hours.Select(t => Leader.AddVariable($"price{t}", 40, 160))];
        Leader.AddRow(Expression.Sum(prices) <= 100 * hours);
        List<Expression> margins = [];
        for (int c = 0; c < consumers; c++)
        {
            int width = draws.Whole(hours / 4, hours / 2), power = draws.Whole(2, 8);
            int first = draws.Whole(0, hours - 1), favourite = draws.Whole(0, width - 1);
            double discomfort = draws.Uniform(2, 15), need = Round(power * width * draws.Uniform(0.2, 0.5), 1);
            Level consumer = model.AddFollower($"f{c}");
            int[] window = [.. Enumerable.Range(first, width).Select(t => t % hours)];
            Variable[] uses = [.. window.Select(t => consumer.AddVariable($"use{c}_{t}", 0, power))];
            consumer.AddRow($"need{c}", Expression.Sum(uses) == need);
            consumer.Minimize(
                Expression.Sum(window.Select((t, k) => (prices[t] + Round(discomfort * Math.Abs(k - favourite), 1)) * uses[k])));
            margins.AddRange(window.Select((t, k) => (prices[t] - wholesale[t]) * uses[k]));
        }

        return Expression.Sum(margins);
    }

    private Market[] Markets(Network network, Func<int, (double, Expression?)> limitOf, bool hasRamps = false)
    {
        double[][] prices =
            [.. network.Plants.Select(plant => Enumerable.Range(0, Blocks).Select(k => Price(plant, k)).ToArray())];
        (double, Expression?)[] limits = [.. Enumerable.Range(0, network.Lines.Length).Select(limitOf)];
        DistributionFactors? factors = UsesFactors ? new(network) : null;
        Market[] markets = [.. Enumerable.Range(0, scenarios).Select(s => new Market(model, network, s, factors))];
        foreach (Market market in markets)
        {
            double level = draws.Uniform(0.85, 1);
            foreach (int t in Hours)
            {
                // Fewer hours than a day's are spread evenly over it, from the evening's peak on.
                double share = level * Day[(hours < 24 ? 17 + (t * 24 / hours) : t) % 24];
                double[] demands = [.. network.Buses.Select(bus => Round(bus.Load * share * draws.Uniform(0.95, 1.05), 1))];
                market.AddHour(t, prices, demands, limits, hasRamps);
            }
        }

        return markets;

        // The marginal cost at the middle of the block, with a mark-up that rises from block to block.
        double Price(Network.Plant plant, int block)
        {
            double cost = Math.Max(plant.LinearCost, 5) + (plant.QuadraticCost * plant.Size * ((2 * block) + 1) / Blocks);
            return Round(cost * (1 + (0.25 * block)) * draws.Uniform(0.95, 1.05), 2);
        }
    }

    // Buses from the third with the largest loads.
    private int[] Sites(Network network, int count) => draws.Sample(
        [.. network.Buses.OrderByDescending(bus => bus.Load).Take(Math.Max(count, network.Buses.Length / 3))
            .Select(bus => bus.Number)],
        count);

    private Expression CloseAndAverage(Market[] markets, Func<Market, Expression> amount)
    {
        Array.ForEach(markets, market => market.Close());
        return Round(1.0 / scenarios, 6) * Expression.Sum(markets.Select(amount));
    }
}
