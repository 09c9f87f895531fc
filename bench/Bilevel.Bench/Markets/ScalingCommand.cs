using System.CommandLine;
using Bilevel.Bench.Harness;
using Bilevel.Bench.Peers;
using Bilevel.Modeling;

namespace Bilevel.Bench.Markets;

/// <summary>The command <c>scaling</c>: how our time grows with the hours of a market, and with independent parts.</summary>
internal static class ScalingCommand
{
    private const double HoursGap = 0.01;
    private const int Case = 3, Seed = 1;

    public static Command Create()
    {
        Option<string> networks = MarketsCommand.NetworksOption();
        Command command =
            new("scaling", "Times the tool on more and more hours of a market, and copies of a model.") { networks };
        RunOptions options = new(command, [Contender.Ours], isPinned: true, "Run only this series: hours or copies");
        command.SetAction((line, cancellation) => BenchmarkException.Guard(async () =>
        {
            MarketModels models = new(options.PathOf(line, "models"), line.GetRequiredValue(networks), tolls: []);
            Step[] steps = [.. RunOptions.Choose(["hours", "copies"], options.Filters(line)).SelectMany(s => Series(s, models))];
            Contest[] contests = await options.Run(line, [.. steps.Select(step => step.Instance)], cancellation);
            return options.Conclude(line, contests, Report(steps, contests));
        }));
        return command;
    }

    /// <summary>Copies of a linear model that share nothing but the leader, whose objective is the sum of theirs.</summary>
    public static Model Copies(Model one, int count)
    {
        Model model = new();
        Expression objective = 0;
        for (int copy = 1; copy <= count; copy++)
        {
            Dictionary<Level, Level> levels =
                one.Followers.ToDictionary(level => level, level => model.AddFollower($"{level}_{copy}"));
            levels[one.Leader] = model.Leader;
            Variable[] variables =
                [.. one.Variables.Select(v => levels[v.Level].Declare($"{v}_{copy}", v.Lower, v.Upper, v.IsInteger))];
            foreach (Row row in one.Rows)
            {
                levels[row.Level].AddRow($"{row}_{copy}", Copy(row.Body).Between(row.Lower, row.Upper));
            }

            foreach (Level follower in one.Followers)
            {
                levels[follower].Minimize(follower.Sign * Copy(follower.ObjectiveTerms));
            }

            objective += Copy(one.Leader.ObjectiveTerms);

            Expression Copy(Polynomial terms) =>
                terms.Constant.Value
                    + Expression.Sum(terms.Linear.Select(term => term.Coefficient.Value * variables[term.First.Index]));
        }

        model.Leader.SetObjective(one.Leader.Sense, model.TermsOf(objective));
        return model;
    }

    private static IEnumerable<Step> Series(string name, MarketModels models) => name == "hours"
        ? from hours in (int[])[24, 48, 120, 240]
          select new Step(name, hours, models.Generated($"bidding-24-{hours}-1", Seed) with { Gap = HoursGap })
        : from count in (int[])[1, 2, 4, 8, 16]
          select new Step(name, count, models.Saved($"copies-{count}", () => Copies(RandomFamily.OfCase(Case, Seed), count)));

    private static string Report(Step[] steps, Contest[] contests)
    {
        Dictionary<Instance, Contest> contestOf = contests.ToDictionary(contest => contest.Instance);
        string table = Tables.Markdown(
            ["Series", "Size", "Whole process, s", "Solving, s", "Over linear", "Final gap, %", "Peak MB"],
            from step in steps
            let first = Array.Find(steps, other => other.Series == step.Series)!
            let contest = contestOf[step.Instance]
            let run = contest.Runs[Contender.Ours]
            select new object?[]
            {
                step.Series, step.Size, RunTables.Time(contest, Contender.Ours), Solving(step),
                Solving(step) / step.Size / (Solving(first) / first.Size), 100 * run.Gap, run.Megabytes,
            });
        return $"""
            # Scaling

            `hours` is `bidding-24-HOURS-1` to a gap of {100 * HoursGap}%. `copies` is one random model of Case {Case},
            so many times in one file, to optimality. Each run is pinned to one core. "Over linear" is the solving time for
            each hour or copy, over that of the series' first line.

            {table}
            """;

        double? Solving(Step step) => contestOf[step.Instance] is var contest && contest.IsClosedBy(Contender.Ours)
            ? contest.SolvingSeconds(Contender.Ours)
            : null;
    }

    private sealed record Step(string Series, int Size, Instance Instance);
}
