using Bilevel.Modeling;

namespace Bilevel.Tests.Oracle;

/// <summary>What else a producer's offers are subject to.</summary>
[Flags]
internal enum OfferRules
{
    None = 0,

    /// <summary>The market knows how much each plant can make in each scenario.</summary>
    Capacities = 1,

    /// <summary>The leader has rows within an hour of a scenario.</summary>
    Restrictions = 2,

    /// <summary>The leader minds by how much a scenario's profit falls short.</summary>
    Risk = 4,

    /// <summary>Most offers are whole numbers.</summary>
    Whole = 8,

    /// <summary>A plant has a least output on offer, or the leader says how much it holds back.</summary>
    Shifts = 16,

    /// <summary>The offers are prices for all that the plants can make.</summary>
    Prices = 32,
}

/// <summary>Small models that are made of parts.</summary>
internal static class PartModels
{
    /// <summary>Two or three random models. Most have an optimum, since one without would decide the whole.</summary>
    public static Model[] Several(int seed, Func<int, Model> family)
    {
        Random random = new(seed);
        return
        [
            .. from part in Enumerable.Range(0, random.Next(2, 4))
               let mayFail = random.Next(8) == 0
               select Enumerable.InfiniteSequence((1000 * seed) + (300 * part), 1).Select(family)
                   .First(model => model.Followers.Count > 0 && (mayFail || Enumeration.Solve(model).Status == Status.Optimal)),
        ];
    }

    /// <summary>The models side by side, under one leader who minimises the sum of what they would minimise.</summary>
    public static Model Joined(Model[] parts)
    {
        Model model = new();
        List<Term> objective = [];
        foreach (var (index, part) in parts.Index())
        {
            var (variables, rows) = (model.Variables.Count, model.Rows.Count);
            var levels = part.Followers.ToDictionary(level => level, level => model.AddFollower($"{level}_{index}"));
            levels[part.Leader] = model.Leader;
            foreach (Variable own in part.Variables)
            {
                levels[own.Level].Declare($"{own}_{index}", own.ExactLower, own.ExactUpper, own.IsInteger);
            }

            foreach (Row own in part.Rows)
            {
                levels[own.Level].AddRow($"{own}_{index}", Copy(own.Body), own.ExactLower, own.ExactUpper);
            }

            foreach (Level follower in part.Followers)
            {
                levels[follower].SetObjective(follower.Sense, Copy(follower.ObjectiveTerms));
            }

            objective.AddRange(Copy((part.Leader.Sign * part.Leader.Objective).ToPolynomial()).Terms);

            Polynomial Copy(Polynomial sum) =>
                Polynomial.Of([.. sum.Terms.Select(term => new Term(term.Coefficient, Moved(term.First), Moved(term.Second)))]);

            Symbol Moved(Symbol symbol) => symbol == Symbol.One ? symbol
                : symbol.IsDual ? Symbol.OfDual(rows + symbol.Index)
                : Symbol.OfVariable(variables + symbol.Index);
        }

        model.Leader.SetObjective(Sense.Minimize, Polynomial.Of([.. objective]));
        return model;
    }

    /// <summary>
    /// Random models that are tied by rows of the leader, by one of its variables in several followers, or by both.
    /// </summary>
    public static Model Linked(int seed, Func<int, Model> family)
    {
        Random random = new(seed);
        Model model = Joined(Several(seed, family));
        int ties = random.Next(3);
        if (ties != 0)
        {
            Variable shared =
                random.Next(2) == 0 ? model.Leader.AddInteger("shared", 0, 2) : model.Leader.AddVariable("shared", -1, 3);
            foreach (Level follower in model.Followers)
            {
                follower.AddRow(Sum(follower.Variables) + (random.Next(-2, 3) * shared) <= random.Next(8));
            }

            model.Leader.Minimize(model.Leader.Objective + (random.Next(-2, 3) * shared));
        }

        for (int links = ties == 1 ? 0 : random.Next(1, 3); links > 0; links--)
        {
            Expression body = Sum(model.Variables);
            model.Leader.AddRow(random.Next(4) == 0 ? body == random.Next(4) : body <= random.Next(-1, 6));
        }

        return model;

        Expression Sum(IEnumerable<Variable> variables) => Expression.Sum(variables.Select(own => random.Next(-1, 3) * own));
    }

    /// <summary>
    /// One follower with four to six items, which one or two of its rows tie together. The leader shields items under a budget of
    /// its own, which changes what they are worth or how much of them there is, and may look at the price of a row.
    /// </summary>
    public static Model Budgeted(int seed)
    {
        Random random = new(seed);
        Model model = new();
        var (leader, follower, style) = (model.Leader, model.AddFollower("packer"), random.Next(4));
        Expression goal = 0, worth = 0, spent = 0;
        List<Variable> taken = [];
        for (int item = random.Next(4, 7); item > 0; item--)
        {
            Variable shield = random.Next(3) == 0 ? leader.AddVariable($"shield{item}", 0, 1) : leader.AddBinary($"shield{item}");
            Variable amount = follower.AddVariable($"amount{item}", 0, 2), open = follower.AddVariable($"open{item}", 0);
            follower.AddRow(open <= amount);
            follower.AddRow(open <= 2 - (random.Next(1, 3) * shield));
            worth += (random.Next(-1, 4) * amount) + (random.Next(1, 9) * open);
            goal += (random.Next(-6, 6) * amount) + (random.Next(-2, 6) * open) + (random.Next(-1, 3) * shield);
            spent += random.Next(1, 4) * shield;
            taken.Add(amount);
        }

        for (int budgets = random.Next(1, 3); budgets > 0; budgets--)
        {
            Expression load = Expression.Sum(taken.Select(amount => random.Next(1, 5) * amount));
            load += random.Next(4) == 0 ? leader.Variables[0] : Expression.Of(0);
            int limit = random.Next(3, 15);
            Row budget = follower.AddRow(random.Next(4) switch
            {
                0 => load == limit,
                1 => -1 * load >= -limit,
                2 => load.Between(limit - 2, limit),
                _ => load <= limit,
            });
            goal += style == 0 ? random.Next(-3, 4) * budget.Dual
                : style == 1 && leader.Variables[1].IsInteger ? 2 * leader.Variables[1] * budget.Dual
                : Expression.Of(0);
        }

        follower.Maximize(worth);
        leader.AddRow(spent <= random.Next(2, 7));
        leader.Minimize(goal);
        return model;
    }

    /// <summary>Two hydro plants, at the ends of one line, spread their water over many hours. It is always feasible.</summary>
    public static Model Reservoirs(int seed, int hours)
    {
        Random random = new(seed);
        Model model = new();
        Level market = model.AddFollower();
        Expression cost = 0, earned = 0;
        Expression[] used = [0, 0];
        for (int hour = 0; hour < hours; hour++)
        {
            Variable flow = market.AddVariable($"flow{hour}", -20, 20);
            for (int zone = 0; zone < 2; zone++)
            {
                Variable sold = market.AddVariable($"sold{zone}_{hour}", 0);
                Variable[] rivals = [.. from k in Enumerable.Range(0, 6)
                                        select market.AddVariable($"rival{zone}_{k}_{hour}", 0, random.Next(20, 30))];
                market.AddRow(sold <= model.Leader.AddVariable($"offer{zone}_{hour}", 0, 50));
                Row balance = market.AddRow(sold + Expression.Sum(rivals) + ((1 - (2 * zone)) * flow) == random.Next(60, 110));
                cost += Expression.Sum(rivals.Select(rival => random.Next(10, 90) * rival));
                (earned, used[zone]) = (earned + (balance.Dual * sold), used[zone] + sold);
            }
        }

        Array.ForEach(used, water => model.Leader.AddRow(water <= 15 * hours));
        market.Minimize(cost);
        model.Leader.Maximize(earned);
        return model;
    }

    /// <summary>
    /// A producer with a store offers a few quantities or prices for each hour, which hold in every scenario of a market
    /// of two zones. Costs and capacities come from a few round numbers, so that prices and dispatches often tie.
    /// </summary>
    public static Model Bidding(
        int seed, int mostHours, int mostScenarios, int leastSites = 1, double rangeFactor = 1, OfferRules rules = default)
    {
        Random random = new(seed);
        Model model = new();
        var (hours, scenarios) = (random.Next(2, mostHours + 1), random.Next(1, mostScenarios + 1));
        int sites = leastSites + random.Next(3);
        Variable[][] offers = Each(hours, hour => Each(sites, site => model.Leader.Declare(
            $"offer{hour}_{site}",
            random.Next(12) == 0 ? 1 : 0,
            rangeFactor * random.Next(2, 6),
            isInteger: rules.HasFlag(OfferRules.Whole) && random.Next(4) > 0)));
        Expression profit = Expression.Sum(offers.SelectMany(own => own).Select(offer => -random.Next(2) * offer));
        for (int scenario = 0; scenario < scenarios; scenario++)
        {
            Level market = model.AddFollower($"market{scenario}");
            Expression cost = 0, earned = 0;
            Expression[] used = Each(sites, _ => Expression.Of(0));
            for (int hour = 0; hour < hours; hour++)
            {
                string at = $"{scenario}_{hour}";
                Variable flow = market.AddVariable($"flow{at}", -random.Next(3), random.Next(1, 4));
                for (int zone = 0; zone < 2; zone++)
                {
                    // Without shedding a market may have no reply, or no limit on its price.
                    Expression own = 0, rivals = Plant($"shed{zone}_{at}", random.Next(15) == 0 ? 0 : 20, 60)
                        + Expression.Sum(Each(2, k => Plant($"rival{zone}_{k}_{at}", random.Next(1, 5), 10 * random.Next(1, 5))));
                    for (int site = zone; site < sites; site += 2)
                    {
                        Variable sold = Plant($"sold{site}_{at}", Capacity(), random.Next(4) == 0 ? 10 : 0);
                        Expression offered = Offered(offers[hour][site], hour + site + seed);
                        market.AddRow(sold <= (rules.HasFlag(OfferRules.Prices) ? 1 + ((site + seed) % 4) : offered));
                        cost += rules.HasFlag(OfferRules.Prices) ? 10 * offered * sold : Expression.Of(0);
                        if (rules.HasFlag(OfferRules.Capacities) && double.IsInfinity(sold.Upper))
                        {
                            market.AddRow(random.Next(2) == 0 ? 2 * sold <= random.Next(1, 9) : -3 * sold >= -random.Next(1, 9));
                        }

                        (own, used[site]) = (own + sold, used[site] + sold);
                    }

                    Row balance = market.AddRow(own + rivals + ((1 - (2 * zone)) * flow) == random.Next(2, 9));
                    earned += (balance.Dual - (5 * random.Next(3))) * own;
                    if (rules.HasFlag(OfferRules.Restrictions) && random.Next(2) == 0)
                    {
                        Expression body = own + (random.Next(-1, 2) * flow) + (random.Next(-1, 1) * offers[hour][0]);
                        model.Leader.AddRow(
                            random.Next(8) == 0 ? body == 1 : body.Between(random.Next(-6, 1), random.Next(1, 5)));
                    }
                }
            }

            Array.ForEach(used, water =>
                model.Leader.AddRow(random.Next(5) == 0 ? water == hours : water <= random.Next(1, 3 * hours)));
            market.Minimize(cost);
            profit += earned;
            if (rules.HasFlag(OfferRules.Risk))
            {
                Variable shortfall = model.Leader.AddVariable($"shortfall{scenario}", 0);
                model.Leader.AddRow(shortfall + earned >= 50 * random.Next(2, 12));
                profit -= 2 * shortfall;
            }

            Variable Plant(string name, double capacity, int price)
            {
                Variable output = market.AddVariable(name, 0, capacity);
                cost += price * output;
                return output;
            }
        }

        model.Leader.Maximize(profit);
        return model;

        Expression Offered(Variable offer, int kind) => (offer.IsInteger ? 0.7 : 1) * (rules.HasFlag(OfferRules.Shifts)
            ? (kind % 3) switch { 0 => offer + 0.25, 1 => offer.Upper - offer, _ => offer.Upper + 0.25 - offer }
            : offer);

        double Capacity() =>
            rules.HasFlag(OfferRules.Capacities) && random.Next(3) > 0 ? random.Next(6) : double.PositiveInfinity;

        static T[] Each<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];
    }
}
