using Bilevel.Api;
using Bilevel.Methods;
using Bilevel.Search;
using Bilevel.Tests.Oracle;
using static Bilevel.Tests.Oracle.Agreement;

namespace Bilevel.Tests.Methods;

/// <summary>Distribution factors that have 1e-16 for their zeros are solved about as if they had none.</summary>
public class MatrixNoiseTests
{
    private const int Buses = 30, Hours = 4;
    private const long ShortExactSolve = 50_000_000;

    // Now and then the noise spoils a proof that there is no point, which is then left to exact arithmetic.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Noise_mostly_changes_neither_the_optimum_nor_the_effort(bool namesFlows)
    {
        int slow = 0;
        for (int seed = 1; seed <= 9; seed++)
        {
            var (clean, effort) = Solve(Feeder(seed, namesFlows, noise: 0), mostEffort: long.MaxValue);
            Result noisy = Solve(Feeder(seed, namesFlows, noise: 1e-15), (4 * effort) + ShortExactSolve).Result;
            slow += noisy.Status == Status.Limit ? 1 : 0;
            Assert.Null(noisy.Status == Status.Limit ? null : Differs(clean, noisy));
        }

        Assert.InRange(slow, 0, 2);
    }

    // Some points rest on the noise itself, with duals of 1e15. The answer may then be that of the model without it.
    [Fact]
    public void Noise_loses_no_other_point() => ForSeeds(1000, seed =>
    {
        Model plain = seed % 4 == 0 ? RandomModels.WithDuals(seed) : RandomModels.Small(seed);
        Model noisy = new NearNumbers(seed, firstDigit: 15, lastDigit: 17).WithNoise(plain);
        return LostPoint(noisy) is null ? null : Fault(Enumeration.Solve(plain), Solver.Solve(noisy, OneThread));
    });

    private static (Result Result, long Effort) Solve(Model model, long mostEffort)
    {
        var problem = Problem.Presolved(model, Relaxation.None, 1e-7, new(Deadline.Never, 1 << 26));
        using var portfolio = new Portfolio(problem, threads: 1, Technique.None);
        Status status = Status.Limit;
        while (status == Status.Limit && portfolio.Effort < mostEffort)
        {
            status = portfolio.TakeTurn(null);
        }

        return (Conclusion.Of(problem, portfolio, portfolio.Effort < mostEffort ? status : Status.Limit), portfolio.Effort);
    }

    // A producer sells at one bus of a tree. The line into a bus carries all that is injected behind it, which for the last is
    // nothing but noise.
    private static Model Feeder(int seed, bool namesFlows, double noise)
    {
        var random = new Random(seed);
        var model = new Model();
        Level market = model.AddFollower("market");
        int[] parents = [.. Enumerable.Range(0, Buses).Select(bus => random.Next(bus))];
        double[][] shares =
        [
            .. from line in Enumerable.Range(1, Buses - 1)
               select Enumerable.Range(0, Buses).Select(bus => IsBehind(bus, line) ? 1 : noise * random.Next(-9, 10)).ToArray(),
        ];
        int site = random.Next(Buses - 1);
        Expression cost = 0, revenue = 0, output = 0;
        for (int hour = 0; hour < Hours; hour++)
        {
            Variable own = market.AddVariable($"own{hour}", 0);
            market.AddRow(own <= model.Leader.AddVariable($"offer{hour}", 0, 900));
            Expression[] injections = [.. Enumerable.Repeat(Expression.Of(0), Buses)];
            for (int bus = 0; bus < Buses - 1; bus++)
            {
                int demand = random.Next(100, 400);
                Variable plant = market.AddVariable($"plant{bus}_{hour}", 0, demand + random.Next(50, 300));
                (injections[bus], cost) = (plant - demand + (bus == site ? own : Expression.Of(0)), cost + (Cost() * plant));
            }

            Expression price = market.AddRow(Expression.Sum(injections) == 0).Dual;
            foreach (var (line, ofBuses) in shares.Index())
            {
                Expression flow = Expression.Sum(injections.Zip(ofBuses, (injection, share) => share * injection));
                int limit = random.Next(100, 500);
                price += ofBuses[site] * (namesFlows
                    ? market.AddRow(flow - market.AddVariable($"flow{line}_{hour}", -limit, limit) == 0).Dual
                    : market.AddRow(flow <= limit).Dual + market.AddRow(flow >= -limit).Dual);
            }

            (revenue, output) = (revenue + (price * own), output + own);
        }

        market.Minimize(cost);
        model.Leader.AddRow(output <= 200 * Hours);
        model.Leader.Maximize(revenue);
        return model;

        bool IsBehind(int bus, int line) => bus == line || (bus > 0 && IsBehind(parents[bus], line));

        double Cost() => random.Next(1000, 9000) / 100.0;
    }
}
