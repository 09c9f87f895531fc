using Bilevel.Tests.Oracle;

namespace Bilevel.Tests.Methods.Replies;

/// <summary>The default method on models with a handful of plans and hundreds of pairs, which one tree leaves open.</summary>
public class FewChoicesTests
{
    private const int MostSubproblems = 5000;

    [Fact]
    public void Two_builds_are_four_market_clearings() => Closes(WindFarm(isBuilt: false), 318660);

    [Fact]
    public void A_fixed_leader_gets_the_best_of_the_tied_prices() => Closes(WindFarm(isBuilt: true), 205420);

    [Fact]
    public void One_guard_is_placed_against_many_travellers() => Closes(OneGuard(), 3.36582);

    private static void Closes(Model model, double optimum)
    {
        Result result = Solver.Solve(model, Agreement.OneThread with { TimeLimit = TimeSpan.FromSeconds(30) });
        Assert.Equal(Status.Optimal, result.Status);
        Assert.Equal(optimum, result.Objective.Value, 1e-6);
        Assert.InRange(result.Iterations, 1, MostSubproblems);
    }

    // The owner of a wind farm and a battery is paid each hour's price.
    private static Model WindFarm(bool isBuilt)
    {
        int[] demands = [70, 50, 80, 110, 140, 150, 120, 90, 110, 150, 160, 120];
        int[] winds = [90, 80, 60, 40, 30, 30, 40, 50, 60, 50, 40, 30];
        Model model = new();
        var (leader, market, least) = (model.Leader, model.AddFollower("market"), isBuilt ? 1 : 0);
        Variable farm = leader.AddInteger("farm", least, 1), battery = leader.AddInteger("battery", least, 1);
        Expression profit = (-300 * farm) - (200 * battery), cost = 0, stored = 0;
        for (int hour = 0; hour < 24; hour++)
        {
            Variable gas = market.AddVariable($"gas{hour}", 0, 100), shed = market.AddVariable($"shed{hour}", 0);
            Variable wind = market.AddVariable($"wind{hour}", 0), level = market.AddVariable($"level{hour}", 0);
            Variable discharge = market.AddVariable($"discharge{hour}");
            Row balance = market.AddRow(gas + wind + discharge + shed == demands[hour % 12]);
            market.AddRow(wind <= winds[hour % 12] * farm);
            market.AddRow(discharge <= 30 * battery);
            market.AddRow(discharge >= -30 * battery);
            market.AddRow(level <= 30 * battery);
            market.AddRow(level == stored - discharge);
            profit += (balance.Dual * (wind + discharge)) - (4 * wind);
            (cost, stored) = (cost + (40 * gas) + (4 * wind) + (1000 * shed), level);
        }

        market.Minimize(cost);
        leader.Maximize(profit);
        return model;
    }

    // Each traveller takes the route with the best chance to pass, and a guard halves the chance on one road.
    private static Model OneGuard()
    {
        (int From, int To, double Chance)[] roads =
        [
            (0, 1, 0.6), (0, 2, 0.5), (1, 2, 0.8), (1, 3, 0.5), (2, 3, 0.9), (2, 4, 0.9), (3, 4, 0.9),
            (3, 5, 0.9), (4, 5, 0.6), (4, 6, 0.5), (5, 6, 0.9), (5, 7, 0.5), (6, 7, 0.9),
        ];
        Model model = new();
        Variable[] guards = [.. roads.Select(road => model.Leader.AddBinary($"guard{road.From}{road.To}"))];
        Expression passed = 0;
        for (int trip = 0; trip < 9; trip++)
        {
            var (traveller, origin, goal) = (model.AddFollower($"traveller{trip}"), trip / 3, 7 - (trip % 3));
            Expression[] surplus = [.. Enumerable.Range(0, 8).Select(town => Expression.Of(town == origin ? 1 : 0))];
            foreach (var ((from, to, chance), guard) in roads.Zip(guards))
            {
                Variable free = traveller.AddVariable($"free{trip}_{from}{to}", 0);
                Variable guarded = traveller.AddVariable($"guarded{trip}_{from}{to}", 0);
                traveller.AddRow(free <= 1 - guard);
                traveller.AddRow(guarded <= guard);
                surplus[from] -= free + guarded;
                surplus[to] += (chance * free) + (chance / 2 * guarded);
            }

            Variable pass = traveller.AddVariable($"pass{trip}", 0);
            surplus[goal] -= pass;
            Array.ForEach(surplus, left => traveller.AddRow(left == 0));
            traveller.Maximize(pass);
            passed += pass;
        }

        model.Leader.AddRow(Expression.Sum(guards.Select(guard => (Expression)guard)) <= 1);
        model.Leader.Minimize(passed);
        return model;
    }
}
