using Bilevel.Bench.Harness;
using static Bilevel.Bench.Paper.Figures;

namespace Bilevel.Bench.Paper;

/// <summary>The tables on Cases 1 to 4.</summary>
internal sealed class LargeSections(Plan plan, Func<Job, Run> runOf)
{
    private const double Minute = 60;

    private Sample Default => plan.Samples[0];

    public string Closed()
    {
        Run[] all = [.. Published.Cases.SelectMany(size => RunsOf(Default, size))];
        return $"The default method closed {all.Count(run => run.IsClosed)} of {all.Length} instances, "
            + $"with {Decimals(Default.Limit)} s for each on one thread.\n\n"
            + Tables.Markdown(
                [
                    "Case", "Instances", "Closed", "Optimal", "Infeasible", "Unbounded", "At the limit", "Unproven",
                    $"Closed within {Minute} s", "Median s", "Longest s",
                ],
                [.. Published.Cases.Select(size => Row(size.Number, RunsOf(Default, size))), Row("All", all)]);

        static object?[] Row(object name, Run[] runs) =>
        [
            name, runs.Length, runs.Count(run => run.IsClosed),
            .. from status in (Status[])[Status.Optimal, Status.Infeasible, Status.Unbounded, Status.Limit, Status.Unproven]
               select (object)runs.Count(run => run.Status == status),
            runs.Count(run => run.IsClosed && run.Seconds <= Minute),
            Median(runs.Select(run => run.Seconds)), runs.Max(run => run.Seconds),
        ];
    }

    public string Means() => Tables.Markdown(
        [
            "Case", "Paper's iterations, big-M", "Paper's iterations, DBD", "Our subproblems, mean", "Median",
            "Paper's objective, big-M", "Paper's objective, DBD", "Our optimum, mean", "Median",
        ],
        from size in Published.Cases
        let optimal = RunsOf(Default, size).Where(run => run.Status == Status.Optimal).ToList()
        select new object?[]
        {
            size.Number, size.BigMIterations, size.Iterations,
            optimal.Average(run => (double?)run.Iterations), Median(optimal.Select(run => (double)run.Iterations)),
            Decimals(size.BigMObjective), Decimals(size.Objective),
            Decimals(optimal.Average(run => run.Objective)), Decimals(Median(optimal.Select(run => run.Objective!.Value))),
        });

    /// <summary>Each method on its sample, and the default on the largest of those.</summary>
    public string Methods()
    {
        Sample[] samples = [Default with { Count = plan.Samples.Skip(1).Max(sample => sample.Count) }, .. plan.Samples.Skip(1)];
        return Tables.Markdown(
            [
                "Case", "Method", "Limit s", "Finished", "At the optimum", "At a worse point", "No point",
                "Mean iterations", "Mean s",
            ],
            from size in Published.Cases
            from sample in samples
            where sample.Count > 0
            select Row(size, sample));
    }

    private object?[] Row(Published.LargeCase size, Sample sample)
    {
        Run[] runs = RunsOf(sample, size);
        var points = runs.Zip(RunsOf(Default, size)).Where(pair => pair.First.Objective is not null).ToList();

        // Big-M closes nothing, so it has finished if it ended by itself.
        int finished = runs.Count(run => sample.Options.Method == Method.BigM ? run.Seconds < sample.Limit : run.IsClosed);
        return
        [
            size.Number, sample.Part, sample.Limit, $"{finished} of {runs.Length}",
            points.Count(pair => pair.Second.Status == Status.Optimal && !IsWorse(pair)), points.Count(IsWorse),
            runs.Length - points.Count, runs.Average(run => run.Iterations), runs.Average(run => run.Seconds),
        ];

        static bool IsWorse((Run Own, Run Default) pair) =>
            pair.Default.Objective is double best && Contradictions.IsBelow(best, pair.Own.Objective!.Value);
    }

    private Run[] RunsOf(Sample sample, Published.LargeCase size) => [.. sample.On(size).Select(runOf)];
}
