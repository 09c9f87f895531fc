namespace Bilevel.Tests.Oracle;

/// <summary>
/// Small markets whose hours are tied by ramp limits, in the many ways that such a market is written. They have tied and changing
/// costs, changing sizes, outages, least and first outputs, and ramps that differ by direction or are absent in some hours.
/// </summary>
internal sealed class RampModels
{
    private readonly Random random;
    private readonly Model model = new();
    private readonly int hours;
    private readonly int buses;
    private readonly bool injects;
    private readonly Plant[] plants;
    private readonly Variable[] offers;
    private Expression revenue = 0;

    private RampModels(int seed, int mostHours, int mostPlants)
    {
        random = new(seed);
        (hours, buses, injects) = (random.Next(2, mostHours + 1), random.Next(2) == 0 ? 1 : 3, random.Next(3) == 0);
        plants = [.. Enumerable.Range(0, random.Next(2, mostPlants + 1)).Select(_ => new Plant(
            Bus: random.Next(buses),
            Blocks: [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => (random.Next(2, 7), random.Next(1, 13)))],
            Least: random.Next(6) == 0 ? 1 : 0,
            Ramp: (random.Next(1, 5), random.Next(1, 5)),
            Form: random.Next(3),
            Variation: random.Next(9)))];
        offers = [.. Enumerable.Range(0, hours).Select(hour => model.Leader.AddVariable($"offer{hour}", 0, 4))];
    }

    /// <summary>The leader sells under a budget, at the price of its bus. With odd seeds it also cares about all else.</summary>
    public static Model Of(int seed, int mostHours = 3, int mostPlants = 3)
    {
        var own = new RampModels(seed, mostHours, mostPlants);
        for (int scenario = seed % 7 == 0 ? 2 : 1; scenario > 0; scenario--)
        {
            own.AddMarket($"market{scenario}", hasWhims: seed % 2 == 1);
        }

        own.model.Leader.AddRow(Sum(own.offers.Select(offer => (Expression)offer)) <= 2 * own.hours);
        own.model.Leader.Maximize(own.revenue);
        return own.model;
    }

    private static Expression Sum(IEnumerable<Expression> terms) => terms.Aggregate((Expression)0, (sum, term) => sum + term);

    private void AddMarket(string name, bool hasWhims)
    {
        Level market = model.AddFollower(name);
        Expression cost = 0;
        Expression[]? before = null;
        for (int hour = 0; hour < hours; hour++)
        {
            Expression[] supply = [.. Enumerable.Range(0, buses).Select(_ => (Expression)0)];
            Expression[] outputs = Array.ConvertAll(plants, plant => Sum(plant.Blocks.Select(block =>
            {
                int size = plant.Variation switch { 0 => block.Size + random.Next(3), 3 when hour == 1 => 0, _ => block.Size };
                Variable run = Add(plant.Least, plant.Least + size);
                cost += (block.Cost + (plant.Variation == 1 ? random.Next(4) : 0)) * run;
                revenue += (hasWhims ? random.Next(-3, 4) : 0) * run;
                return (Expression)run;
            })));
            foreach (var (index, plant) in plants.Index())
            {
                supply[plant.Bus] += outputs[index];
                if (before is not null && (plant.Variation != 2 || hour == 1))
                {
                    AddRamp(market, plant, outputs[index] - before[index], Add);
                }
                else if (hour == 0 && plant.Variation == 4)
                {
                    Expression first = Sum(plant.Blocks.Select(_ => (Expression)Add(1, 1)));
                    AddRamp(market, plant, outputs[index] - first, Add);
                }
            }

            Variable sold = injects ? offers[hour] : Add(0, double.PositiveInfinity);
            if (!injects)
            {
                market.AddRow(sold <= offers[hour]);
            }

            supply[0] += sold;
            AddLines(market, supply, Add);
            for (int bus = 0; bus < buses; bus++)
            {
                int demand = random.Next(buses == 1 ? 8 : 3, buses == 1 ? 15 : 7);
                Variable shed = Add(0, demand);
                cost += 100 * shed;
                Row balance = market.AddRow(supply[bus] + shed == demand);
                revenue += bus == 0 ? balance.Dual * sold : 0;
            }

            before = outputs;
        }

        market.Minimize(cost);

        Variable Add(double lower, double upper) => market.AddVariable($"v{model.Variables.Count}", lower, upper);
    }

    private static void AddRamp(Level market, Plant plant, Expression change, Func<double, double, Variable> add)
    {
        if (plant.Form == 0)
        {
            market.AddRow(change == add(-plant.Ramp.Down, plant.Ramp.Up));
            return;
        }

        market.AddRow(change <= plant.Ramp.Up);
        if (plant.Form == 1)
        {
            market.AddRow(-2 * change <= 2 * plant.Ramp.Down);
        }
    }

    // A triangle, whose first angle is fixed.
    private void AddLines(Level market, Expression[] supply, Func<double, double, Variable> add)
    {
        Variable[] angles = buses == 1 ? []
            : [add(0, 0), .. Enumerable.Range(1, 2).Select(_ => add(double.NegativeInfinity, double.PositiveInfinity))];
        for (int from = 0; from < angles.Length; from++)
        {
            int to = (from + 1) % buses, limit = random.Next(2, 4);
            Variable flow = add(-limit, limit);
            market.AddRow((1 + from) * flow == angles[from] - angles[to]);
            (supply[from], supply[to]) = (supply[from] - flow, supply[to] + flow);
        }
    }

    private sealed record Plant(
        int Bus, (int Size, int Cost)[] Blocks, int Least, (int Up, int Down) Ramp, int Form, int Variation);
}
