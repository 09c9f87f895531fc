namespace Bilevel.Tests.Oracle;

/// <summary>Models whose followers see only integers of the leader, with round numbers that make many ties.</summary>
internal static class PlanModels
{
    /// <summary>
    /// Up to three periods on a ring of buses with twin lines. The leader widens lines, builds plants and closes others, and
    /// looks at prices, rents or the dispatch. Without load shedding some plans have no reply, and with a line of no width some
    /// have prices without bound.
    /// </summary>
    public static Model Grid(int seed)
    {
        Random random = new(seed);
        Model model = new();
        var (leader, buses, style, sheds) = (model.Leader, random.Next(2, 5), random.Next(4), random.Next(4) > 0);
        Variable[] widen =
            [.. Enumerable.Range(0, buses).Select(line => leader.AddInteger($"widen{line}", 0, random.Next(1, 3)))];
        Variable[] build = [.. Enumerable.Range(0, buses).Select(bus => leader.AddBinary($"build{bus}"))];
        Expression goal = Expression.Sum(widen.Concat(build).Select(choice => 5 * random.Next(-1, 5) * choice));
        for (int period = random.Next(3); period >= 0; period--)
        {
            Level market =
                model.Followers.Count > 0 && random.Next(2) == 0 ? model.Followers[0] : model.AddFollower($"market{period}");
            Expression cost = market.Objective;
            Expression[] supply = [.. Enumerable.Repeat(Expression.Of(0), buses)];
            for (int line = 0; line < buses; line++)
            {
                Variable flow = market.AddVariable($"flow{period}_{line}");
                Expression width = (0.5 * random.Next(5)) + (random.Next(1, 3) * widen[line]);
                Row forward = market.AddRow(flow <= width);
                market.AddRow(-2 * flow <= 2 * width);
                (supply[line], supply[(line + 1) % buses]) = (supply[line] - flow, supply[(line + 1) % buses] + flow);
                goal += style == 1 ? build[line] * forward.Dual : 0;
            }

            for (int bus = 0; bus < buses; bus++)
            {
                Variable plant = market.AddVariable($"plant{period}_{bus}", 0);
                Variable shed = market.AddVariable($"shed{period}_{bus}", 0, sheds ? 9 : 0);
                market.AddRow(plant <= 2 + (0.1 * random.Next(2)) + (random.Next(-2, 4) * build[bus]));
                cost += (((10 * random.Next(1, 4)) + (random.Next(6) == 0 ? 10 * build[0] : 0)) * plant) + (50 * shed);
                int demand = random.Next(5);
                Row balance = market.AddRow(supply[bus] + plant + shed == demand);
                goal += style == 0 ? demand * balance.Dual : random.Next(-9, 10) * plant;
                AddRowOnReply(random.Next(2) == 0 ? plant : 0.1 * balance.Dual, $"{period}_{bus}");
            }

            market.Minimize(cost);
        }

        leader.AddRow(Expression.Sum(widen.Concat(build)).Between(random.Next(2), random.Next(2, 6) + 0.5));
        leader.Minimize(goal);
        return model;

        void AddRowOnReply(Expression reply, string name)
        {
            if (random.Next(8) == 0)
            {
                Variable excess = leader.AddVariable($"excess{name}", 0, random.Next(3));
                leader.AddRow(reply - excess <= random.Next(1, 4) * (random.Next(2) == 0 ? Expression.Of(1) : build[0]));
                goal += 7 * excess;
            }
        }
    }

    /// <summary>
    /// A leader with continuous variables weakens what one or two followers pack. In half of the models one detail departs from a
    /// zero-sum game over whole vertices, so that a fractional plan may be the best.
    /// </summary>
    public static Model Interdiction(int seed)
    {
        Random random = new(seed);
        Model model = new();
        var (leader, flaw) = (model.Leader, random.Next(16));
        Variable[] cuts = [.. Enumerable.Range(0, 3).Select(item => leader.AddVariable($"cut{item}", 0, flaw == 0 ? 0.5 : 1))];
        Expression goal = Expression.Sum(cuts.Select(cut => random.Next(-1, 3) * cut));
        for (int index = random.Next(2); index >= 0; index--)
        {
            Level follower = model.AddFollower($"packer{index}");
            Variable[] packed = [.. cuts.Select((_, item) => follower.AddVariable($"packed{index}_{item}", 0))];
            Expression value = Expression.Sum(packed.Select(item => random.Next(1, 6) * item));
            cuts.Zip(packed).ToList().ForEach(item => follower.AddRow(item.Second <= 2 - (random.Next(1, 3) * item.First)));
            Expression load = Expression.Sum(packed.Select(item => random.Next(1, 4) * item));
            follower.AddRow(load.Between(flaw == 1 ? 5 : 0, random.Next(5, 9)));
            follower.Maximize(value + (flaw == 2 ? -7 * cuts[0] * packed[0] : 0));
            goal += ((flaw == 3 ? -1 : random.Next(3)) * value) + (flaw == 4 ? -5 * packed[0] : 0);
            if (flaw == 5)
            {
                leader.AddRow(packed[1] >= 0.5);
            }
        }

        Expression spent = Expression.Sum(cuts) + (flaw == 6 ? cuts[0] : 0);
        leader.AddRow(2 * spent <= (2 * random.Next(1, 3)) + (flaw == 7 ? 1 : 0));
        leader.Minimize(goal);
        return model;
    }
}
