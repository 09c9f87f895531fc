using Bilevel.Bench.Harness;
using static Bilevel.Bench.Paper.Figures;

namespace Bilevel.Bench.Paper;

/// <summary>The tables on the worked example and the eight problems.</summary>
internal sealed class SmallSections(Plan plan, Func<Job, Run> runOf)
{
    public string Choices() => Tables.Markdown(
        ["u", "Paper's SP", "Our SP", "Our cut", "Iterations from here", "Result"],
        from row in Published.ExampleChoices
        let run = runOf(plan.Example(row.Choice))
        let fields = run.Steps[0].Line.Split("  ", StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        select new object?[]
        {
            row.Choice, row.Outcome, fields[2]["SP ".Length..], fields[3],
            run.Iterations, $"{Decimals(run.Objective)} at {Point(run)}",
        });

    public string Trace() => $"```text\n{string.Concat(runOf(plan.Example("000")).Steps.Select(step => step.Line + "\n"))}```\n";

    public string Solutions() => Tables.Markdown(
        ["Problem", "Paper's leader", "Ours", "Paper's follower", "Ours", "Paper's x, y", "Ours"],
        from problem in Published.Problems
        let run = runOf(plan.Traced(problem))
        select new object?[]
        {
            problem.Name, Decimals(problem.Optimum), Decimals(run.Objective),
            problem.FollowerObjective, Decimals(run.FollowerObjective), problem.Point, Point(run),
        });

    public string Iterations() => Tables.Markdown(
        ["Problem", "Starts solved", "Paper's iterations", "Ours"],
        from problem in Published.Problems
        let runs = Array.ConvertAll(plan.Starts(problem), job => runOf(job))
        select new object?[]
        {
            problem.Name, $"{runs.Count(run => run.Status == Status.Optimal)} of {runs.Length}",
            string.Join(" / ", problem.Iterations.Select(value => Decimals(value))),
            string.Join(" / ", Spread([.. runs.Select(run => (double)run.Iterations)]).Select(value => Decimals(value))),
        });

    public string Times() => Tables.Markdown(
        ["Problem", "Paper's milliseconds", "Ours"],
        from problem in Published.Problems
        select new object?[]
        {
            problem.Name, Milliseconds(problem.Seconds),
            Milliseconds(Spread([.. plan.Starts(problem).Select(job => runOf(job).Seconds)])),
        });

    public string BigM() => Tables.Markdown(
        [
            "Problem", "Optimum", "Small M", "Paper", "Ours", "Tuned M", "Ours", "Paper's iterations", "Our nodes",
            $"Ours at {Published.HugeM:0e0}", $"Ours at {Plan.EnormousM:0e0}",
        ],
        from problem in Published.Problems
        let row = problem.BigM
        select new object?[]
        {
            problem.Name, Decimals(problem.Optimum),
            row.Small, Decimals(row.ObjectiveAtSmall) ?? "no point", ObjectiveAt(problem, row.Small),
            row.Tuned, ObjectiveAt(problem, row.Tuned), row.IterationsAtTuned, runOf(plan.BigM(problem, row.Tuned)).Iterations,
            ObjectiveAt(problem, Published.HugeM), ObjectiveAt(problem, Plan.EnormousM),
        });

    private static string Point(Run run) =>
        string.Join(", ", run.Point.Select(level => $"({string.Join(", ", level.Select(value => Decimals(value)))})"));

    private static string Milliseconds(double[] seconds) =>
        string.Join(" / ", seconds.Select(value => Tables.Rounded(1000 * value)));

    private string ObjectiveAt(Published.Problem problem, double bigM) =>
        Decimals(runOf(plan.BigM(problem, bigM)).Objective) ?? "no point";
}
