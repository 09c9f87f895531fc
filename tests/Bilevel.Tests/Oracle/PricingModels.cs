namespace Bilevel.Tests.Oracle;

/// <summary>Models in which the leader only sets prices. The numbers are few and round, so that replies often tie.</summary>
internal static class PricingModels
{
    /// <summary>
    /// Followers with rows and bounds of every kind, either sense, any unit of cost, and prices of either sign. Some are
    /// infeasible or unbounded, and so are some leaders.
    /// </summary>
    public static Model General(int seed, int followers, int size)
    {
        Random random = new(seed);
        Model model = new();
        Variable[] prices = [.. Enumerable.Range(0, random.Next(1, size + 1)).Select(t => Declare(model.Leader, $"price{t}"))];
        Expression loss = random.Next(-3, 4) + Expression.Sum(prices.Select(price => Pick(0, 0, 0, 1, -1) * price));
        for (int k = 0; k < followers; k++)
        {
            Level follower = model.AddFollower($"f{k}");
            Variable[] own = [.. Enumerable.Range(0, random.Next(2, size + 1)).Select(j => Declare(follower, $"y{k}_{j}"))];
            for (int row = random.Next(1, size); row > 0; row--)
            {
                AddRow(follower, own, random.Next(2) == 0 ? [1, 1, -1, 0] : [1, 2, -1, 0.5, 0]);
            }

            Expression paid = Expression.Sum(own.Select((y, j) => (j == 0 ? 1 : Pick(0, 1, 1, 2, -1)) * Pick(prices) * y));
            Expression cost = paid + Expression.Sum(own.Select(y => Pick(0, 1, 2, -1, -3, 0.1) * y));
            int sign = Pick(1, -1);
            cost *= sign * Pick(1, 1, 4096, 1.0 / 512);
            follower.SetObjective(sign > 0 ? Sense.Minimize : Sense.Maximize, cost.ToPolynomial());
            loss += Expression.Sum(own.Select(y => Pick(0, 0, 1, 2, -1) * y)) - (Pick(0, 1, 1, 2, 0.5) * paid);
        }

        if (random.Next(2) == 0)
        {
            AddRow(model.Leader, prices, [1, 1, -1, 2]);
        }

        int leaderSign = Pick(1, -1);
        Expression scaled = leaderSign * Pick(1, 1, 10_000) * loss;
        model.Leader.SetObjective(leaderSign > 0 ? Sense.Minimize : Sense.Maximize, scaled.ToPolynomial());
        return model;

        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

        Variable Declare(Level level, string name) => random.Next(16) switch
        {
            0 => level.AddVariable(name, upper: random.Next(4)),
            1 => level.AddVariable(name, 1, 1),
            2 => level.AddVariable(name, Pick(0, 0, double.NegativeInfinity)),
            _ => level.AddVariable(name, Pick(0, 0, -1), Pick(1, 2, 3, 4, 2.5)),
        };

        // Most rows hold at a point within the bounds.
        void AddRow(Level level, Variable[] variables, double[] entries)
        {
            double[] row = [1, .. variables[1..].Select(_ => Pick(entries))];
            Expression body = Expression.Sum(variables.Select((variable, j) => row[j] * variable));
            double side = variables.Select((variable, j) => row[j] * Math.Clamp(1, variable.Lower, variable.Upper)).Sum();
            double least = side + Pick(0, 0, -1, 1);
            level.AddRow(Pick(body == side, body == side, body <= side, body >= least, body.Between(side - 1, side)));
        }
    }

    /// <summary>Consumers who each spread a need over some of the hours, under a cap on the mean price.</summary>
    public static Model Tariff(int seed, int consumers, int hours)
    {
        Random random = new(seed);
        Model model = new();
        Variable[] prices = [.. Enumerable.Range(0, hours).Select(hour => model.Leader.AddVariable($"price{hour}", 4, 16))];
        int[] wholesale = [.. prices.Select(_ => random.Next(2, 10))];
        model.Leader.AddRow("mean", Expression.Sum(prices) <= 10 * hours);
        Expression profit = 0;
        for (int k = 0; k < consumers; k++)
        {
            Level consumer = model.AddFollower($"consumer{k}");
            var (first, width, power) = (random.Next(hours), random.Next(2, 2 + (hours / 2)), random.Next(1, 4));
            int[] window = [.. Enumerable.Range(first, width).Select(hour => hour % hours)];
            Variable[] uses = [.. window.Select(hour => consumer.AddVariable($"use{k}_{hour}", 0, power))];
            consumer.AddRow(Expression.Sum(uses) == random.Next(1, 2 * power * width) / 2.0);
            consumer.Minimize(Expression.Sum(uses.Select((use, j) => (random.Next(4) + prices[window[j]]) * use)));
            profit += Expression.Sum(uses.Select((use, j) => (prices[window[j]] - wholesale[window[j]]) * use));
        }

        model.Leader.Maximize(profit);
        return model;
    }

    /// <summary>
    /// Followers with one row of any sense, and perhaps one with two. Their variables have equal or mixed ranges and entries, and
    /// pay no, one or two prices. Costs are tenths, so that differences which are equal round apart.
    /// </summary>
    public static Model Knapsacks(int seed, bool hasFixedPrices = false)
    {
        Random random = new(seed);
        Model model = new();
        Variable[] prices = [.. Enumerable.Range(0, 3).Select(t => Pick(0, 0.1, 0.3, -0.2) is var least && hasFixedPrices
            ? model.Leader.AddVariable($"price{t}", least, least)
            : model.Leader.AddVariable($"price{t}", least, Pick(0.3, 0.7, 1.5, double.PositiveInfinity)))];
        model.Leader.AddRow(Expression.Sum(prices) <= 2);
        Expression profit = Pick(0, -1, 2) * prices[0];
        for (int k = 0; k < 4; k++)
        {
            Level follower = model.AddFollower($"f{k}");
            var (isEven, power) = (hasFixedPrices || random.Next(2) == 0, Pick(1, 2, 0.3));
            Variable[] uses = [.. Enumerable.Range(0, random.Next(2, 5)).Select(j => isEven
                ? follower.AddVariable($"use{k}_{j}", 0, power)
                : follower.AddVariable($"use{k}_{j}", Pick(0, 0, -1), Pick(1, 2, 0.7, 3.14159265)))];
            Expression total = Expression.Sum(uses.Select(use => (isEven ? 1 : Pick(1, 1, -1, 3)) * use));
            double need = isEven ? power * Pick(0.5, 1, 1.25) : Pick(0, 0.5);
            follower.AddRow(isEven ? total == need : Pick(total == need, total <= need, total >= need));
            if (k == 0 && !hasFixedPrices && random.Next(3) == 0)
            {
                follower.AddRow(uses[0] - uses[1] <= 0.5);
            }

            Expression paid = Expression.Sum(uses.Select(use => Pick(Pick(prices), Pick(prices), Odd()) * use));
            follower.Minimize(paid + Expression.Sum(uses.Select(use => Pick(0, 0.1, 0.2, 0.3, 0.4, 0.7) * use)));
            profit += (Pick(1, 1, 2, 0) * paid) - Expression.Sum(uses.Select(use => Pick(0, 0.2, 0.5, 1, -1) * use));
        }

        model.Leader.Maximize(profit);
        return model;

        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

        Expression Odd() => Pick(Expression.Of(0), -2 * Pick(prices), prices[0] + prices[1]);
    }

    /// <summary>
    /// Trips on a grid of two-way streets, some with tolls that have no cap. Each trip also has a long free road.
    /// </summary>
    public static Model Grid(int seed, int trips, int side)
    {
        Random random = new(seed);
        Model model = new();
        int nodes = side * side;
        var arcs = (
            from tail in Enumerable.Range(0, nodes)
            from head in Enumerable.Range(0, nodes)
            where Math.Abs((tail / side) - (head / side)) + Math.Abs((tail % side) - (head % side)) == 1
            let isTolled = head == 0 || random.Next(3) == 0
            select (Tail: tail, Head: head, Length: random.Next(1, isTolled ? 4 : 8),
                Toll: isTolled ? model.Leader.AddVariable($"toll{tail}_{head}", 0) : Expression.Of(0))).ToArray();
        Expression revenue = 0;
        for (int k = 0; k < trips; k++)
        {
            Level trip = model.AddFollower($"trip{k}");
            int origin = random.Next(nodes), goal = (origin + random.Next(1, nodes)) % nodes;
            double demand = random.Next(1, 30) / 10.0;
            Variable[] flows = [.. arcs.Select(arc => trip.AddVariable($"flow{k}_{arc.Tail}_{arc.Head}", 0))];
            Variable detour = trip.AddVariable($"detour{k}", 0);
            for (int node = 0; node < nodes; node++)
            {
                int supply = node == origin ? 1 : node == goal ? -1 : 0;
                var outflows = arcs.Select((arc, j) => (arc.Tail == node ? 1 : arc.Head == node ? -1 : 0) * flows[j]);
                trip.AddRow(Expression.Sum(outflows) + (supply * detour) == supply * demand);
            }

            trip.Minimize((6 * side * detour) + Expression.Sum(arcs.Select((arc, j) => (arc.Length + arc.Toll) * flows[j])));
            revenue += random.Next(1, 4) * Expression.Sum(arcs.Select((arc, j) => arc.Toll * flows[j]));
        }

        model.Leader.Maximize(revenue);
        return model;
    }
}
