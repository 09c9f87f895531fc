namespace Bilevel.Tests.Oracle;

/// <summary>
/// Small markets whose leader has products, all within reach of <see cref="Enumeration"/>. Costs and capacities come from
/// a few round numbers, so that prices and dispatches often tie.
/// </summary>
internal static class RandomMarkets
{
    /// <summary>A market of each kind in turn, with its exact answer.</summary>
    public static (Model Model, ExactAnswer Answer) Solved(int seed)
    {
        Func<int, Model>[] kinds = [Producer, Tolls, Congestion, BinaryProducts];
        Model model = kinds[seed % kinds.Length](seed);
        return (model, Enumeration.Solve(model));
    }

    /// <summary>A producer offers quantities, bids prices or both, for one or two hours, and earns the clearing price.</summary>
    public static Model Producer(int seed)
    {
        Random random = new(seed);
        Model model = new();
        Level market = model.AddFollower("market");
        var (hours, strategy) = (random.Next(1, 3), random.Next(3));
        int sign = random.Next(2) == 0 ? 1 : -1;
        Expression cost = 0, profit = 0, output = 0;
        for (int hour = 0; hour < hours; hour++)
        {
            int capacity = random.Next(2, 7);
            Variable own = market.AddVariable($"own{hour}", 0, strategy == 0 ? capacity : double.PositiveInfinity);
            if (strategy != 0)
            {
                market.AddRow($"offered{hour}", own <= model.Leader.AddVariable($"offer{hour}", 0, capacity));
            }

            cost += own * (strategy == 1 ? random.Next(2) : model.Leader.AddVariable($"bid{hour}", 0, 10 * random.Next(1, 7)));
            Expression supply = own + Plant(market, $"shed{hour}", 10, 60, ref cost);
            for (int rival = hours; rival < 3; rival++)
            {
                supply += Plant(market, $"rival{hour}_{rival}", random.Next(1, 5), 10 * random.Next(1, 5), ref cost);
            }

            int demand = random.Next(2, 9);
            Row balance = market.AddRow($"balance{hour}", random.Next(3) == 0 ? supply >= demand : supply == demand);
            profit += ((sign * balance.Dual) - (5 * random.Next(4))) * own;
            output += own;
        }

        if (random.Next(2) == 0)
        {
            model.Leader.AddRow("water", output <= random.Next(1, 7));
        }

        market.SetObjective(sign > 0 ? Sense.Minimize : Sense.Maximize, (sign * cost).ToPolynomial());
        model.Leader.Maximize(profit);
        return model;
    }

    /// <summary>Tolls on some arcs of an acyclic network that one or two trips cross; a trip may have no free route.</summary>
    public static Model Tolls(int seed)
    {
        const int Last = 3;
        Random random = new(seed);
        Model model = new();
        var arcs = (
            from tail in Enumerable.Range(0, Last)
            from head in Enumerable.Range(tail + 1, Last - tail)
            where head == tail + 1 || random.Next(5) > 0
            let cap = random.Next(3) == 0 ? random.Next(1, 5) : double.PositiveInfinity
            let isTolled = head - tail < Last && random.Next(3) > 0
            select (Tail: tail, Head: head, Length: (head - tail) * random.Next(1, 2 + (2 * (head - tail))),
                Toll: isTolled ? model.Leader.AddVariable($"toll{tail}{head}", 0, cap) : Expression.Of(0))).ToArray();

        Expression revenue = 0;
        for (int origin = random.Next(2); origin >= 0; origin--)
        {
            Level trip = model.AddFollower($"trip{origin}");
            Variable[] flows = [.. arcs.Select(arc => trip.AddVariable($"flow{origin}_{arc.Tail}{arc.Head}", 0))];
            for (int node = 0; node <= Last; node++)
            {
                var outflows = arcs.Select((arc, k) => (arc.Tail == node ? 1 : arc.Head == node ? -1 : 0) * flows[k]);
                trip.AddRow($"node{origin}_{node}", Expression.Sum(outflows) == (node == origin ? 1 : node == Last ? -1 : 0));
            }

            trip.Minimize(Expression.Sum(arcs.Select((arc, k) => (arc.Length + arc.Toll) * flows[k])));
            revenue += random.Next(1, 6) * Expression.Sum(arcs.Select((arc, k) => arc.Toll * flows[k]));
        }

        model.Leader.Maximize(revenue);
        return model;
    }

    /// <summary>An investor widens the lines of a chain of two or three buses and earns their congestion rent.</summary>
    public static Model Congestion(int seed)
    {
        Random random = new(seed);
        Model model = new();
        Level market = model.AddFollower("market");
        Variable[] flows = [.. Enumerable.Range(0, random.Next(1, 3)).Select(line => market.AddVariable($"flow{line}"))];
        Expression cost = 0, profit = 0;
        List<Row> buses = [];
        for (int bus = 0; bus <= flows.Length; bus++)
        {
            int demand = random.Next(6);
            Expression supply = Plant(market, $"plant{bus}", demand + random.Next(1, 6), 10 * random.Next(1, 6), ref cost);
            supply += (bus > 0 ? flows[bus - 1] : Expression.Of(0)) - (bus < flows.Length ? flows[bus] : Expression.Of(0));
            buses.Add(market.AddRow($"bus{bus}", supply == demand));
        }

        for (int line = 0; line < flows.Length; line++)
        {
            Variable build = model.Leader.AddBinary($"build{line}");
            Expression capacity = random.Next(2) + (random.Next(1, 4) * build);
            market.AddRow($"forward{line}", flows[line] <= capacity);
            market.AddRow($"backward{line}", flows[line] >= -capacity);
            profit += ((buses[line + 1].Dual - buses[line].Dual) * flows[line]) - (5 * random.Next(5) * build);
        }

        market.Minimize(cost);
        model.Leader.Maximize(profit);
        return model;
    }

    /// <summary>A degenerate model whose leader's objective and rows multiply binaries by replies and duals.</summary>
    public static Model BinaryProducts(int seed)
    {
        Random random = new(seed);
        Model model = Enumerable.InfiniteSequence(100 * seed, 1)
            .Select(RandomModels.WithDuals)
            .First(candidate => Enumeration.Solve(candidate).Status == Status.Optimal);
        Expression[] factors =
        [
            .. model.Followers.SelectMany(follower => follower.Variables),
            .. model.Followers.SelectMany(follower => follower.Rows).Select(row => row.Dual),
        ];
        for (int k = factors.Length == 0 ? 0 : random.Next(1, 3); k > 0; k--)
        {
            Variable binary = model.Leader.AddBinary($"switch{k}");
            Expression product = binary * ((Pick([-2, -1, 1, 3]) * Pick(factors)) + random.Next(-2, 3));
            model.Leader.SetObjective(model.Leader.Sense, (model.Leader.Objective + product).ToPolynomial());
            if (random.Next(2) == 0)
            {
                Expression body = (binary * Pick(factors)) + (random.Next(-1, 2) * Pick(factors));
                model.Leader.AddRow(Pick([body <= random.Next(3), body >= -random.Next(3), body.Between(-1, 1)]));
            }
        }

        return model;

        T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];
    }

    private static Variable Plant(Level market, string name, double capacity, int price, ref Expression cost)
    {
        Variable output = market.AddVariable(name, 0, capacity);
        cost += price * output;
        return output;
    }
}
