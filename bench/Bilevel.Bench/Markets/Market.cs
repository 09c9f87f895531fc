using static Bilevel.Bench.Markets.PowerFamilies;

namespace Bilevel.Bench.Markets;

/// <summary>
/// One scenario of a DC market: a follower who meets each hour's load at least cost, and may shed it at a high price. It stays
/// open to the leader's trades until <see cref="Close"/> states its equations.
/// </summary>
/// <param name="model">Where the follower goes.</param>
/// <param name="network">Its buses, plants and lines.</param>
/// <param name="scenario">For its names.</param>
/// <param name="factors">If given, they state the lines' limits, in place of angles and flows.</param>
internal sealed class Market(Model model, Network network, int scenario, DistributionFactors? factors)
{
    public const double LostLoadPrice = 1000;

    private const double RampShare = 0.15;

    private readonly Level follower = model.AddFollower($"f{scenario}");
    private readonly OrderedDictionary<string, (Expression Terms, double Value)> equations = [];
    private readonly List<Expression> costs = [];
    private readonly List<(string Balance, Expression Injection)> trades = [];
    private readonly List<(string At, (double Base, Expression? Added)[] Limits)> hours = [];

    // By equation, once the market is closed.
    private readonly Dictionary<string, Expression> prices = [];
    private Expression[] outputs = [];

    /// <summary>The prices of all loads times their sizes, once the market is closed.</summary>
    public Expression ConsumersPay => Expression.Sum(equations.Select(row => row.Value.Value * prices[row.Key]));

    /// <summary>What the leader's trades are paid, once the market is closed.</summary>
    public Expression LeaderEarns => Expression.Sum(trades.Select(trade => prices[trade.Balance] * trade.Injection));

    /// <param name="hour">The next hour.</param>
    /// <param name="offers">For each plant, the prices of the equal blocks in which it is offered.</param>
    /// <param name="demands">By bus.</param>
    /// <param name="limits">For each line, its limit and what the leader adds to it, if anything.</param>
    /// <param name="hasRamps">Whether a plant's output must stay near that of the hour before.</param>
    public void AddHour(int hour, double[][] offers, double[] demands, (double Base, Expression? Added)[] limits, bool hasRamps)
    {
        string at = $"{scenario}_{hour}";
        Dictionary<int, Expression> inflows = network.Buses.ToDictionary(bus => bus.Number, _ => (Expression)0);
        Expression[] before = outputs;
        outputs = new Expression[offers.Length];
        foreach (var (g, plant) in network.Plants.Index())
        {
            double block = Round(plant.Size / offers[g].Length, 1);
            outputs[g] = Expression.Sum(offers[g].Select((price, k) => Supply($"gen{g}_{k}_{at}", block, price)));
            inflows[plant.Bus] += outputs[g];
        }

        hours.Add((at, limits));
        if (factors is null)
        {
            AddFlows(at, inflows, limits);
        }

        foreach (var (bus, demand) in network.Buses.Select(bus => bus.Number).Zip(demands))
        {
            Expression shed = demand > 0 ? Supply($"shed{bus}_{at}", demand, LostLoadPrice) : (Expression)0;
            equations[$"bus{bus}_{at}"] = (inflows[bus] + shed, demand);
        }

        for (int g = 0; hasRamps && g < before.Length; g++)
        {
            Variable rise = Symmetric($"rise{g}_{at}", Round(RampShare * network.Plants[g].Size, 1));
            equations[$"ramp{g}_{at}"] = (outputs[g] - before[g] - rise, 0);
        }
    }

    /// <summary>How much the market takes of a quantity that the leader sells (sign 1) or buys (sign -1) at a price.</summary>
    public Variable Trade(string name, int hour, int bus, Variable offered, int sign, double price)
    {
        Variable taken = Supply($"{name}{scenario}_{hour}", double.PositiveInfinity, sign * price);
        follower.AddRow(taken <= offered);
        string balance = $"bus{bus}_{scenario}_{hour}";
        equations[balance] = (equations[balance].Terms + (sign * taken), equations[balance].Value);
        trades.Add((balance, sign * taken));
        return taken;
    }

    public void Close()
    {
        follower.Minimize(Expression.Sum(costs));
        foreach (var (at, limits) in factors is null ? [] : hours)
        {
            string[] balances = [.. network.Buses.Select(bus => $"bus{bus.Number}_{at}")];
            Expression[] injections = Array.ConvertAll(balances, name => equations[name].Terms - equations[name].Value);
            foreach (var (name, price) in balances.Zip(factors!.State(follower, at, injections, limits)))
            {
                prices[name] = price;
            }
        }

        foreach (var (name, (terms, value)) in equations.Where(row => !prices.ContainsKey(row.Key)))
        {
            prices[name] = follower.AddRow(name, terms == value).Dual;
        }
    }

    private void AddFlows(string at, Dictionary<int, Expression> inflows, (double Base, Expression? Added)[] limits)
    {
        Dictionary<int, Variable> angles = network.Buses.ToDictionary(
            bus => bus.Number,
            bus => Symmetric($"angle{bus.Number}_{at}", bus == network.Buses[0] ? 0 : double.PositiveInfinity));
        foreach (var (i, line) in network.Lines.Index())
        {
            Variable flow = Symmetric($"flow{i}_{at}", limits[i].Added is null ? limits[i].Base : double.PositiveInfinity);
            if (limits[i] is (double limit, { } added))
            {
                follower.AddRow(-flow <= limit + added);
                follower.AddRow(flow <= limit + added);
            }

            inflows[line.From] -= flow;
            inflows[line.To] += flow;
            Expression drop = angles[line.From] - angles[line.To];
            equations[$"ohm{i}_{at}"] = ((line.Reactance * flow) - (line.Switch is null ? drop : line.Switch * drop), 0);
        }
    }

    private Variable Symmetric(string name, double limit) => follower.AddVariable(name, 0 - limit, limit);

    private Variable Supply(string name, double most, double price)
    {
        Variable quantity = follower.AddVariable(name, 0, most);
        costs.Add(price * quantity);
        return quantity;
    }
}
