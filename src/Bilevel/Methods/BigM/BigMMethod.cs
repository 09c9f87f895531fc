using Bilevel.Lp;
using Bilevel.Reformulation;
using Bilevel.Verification;

namespace Bilevel.Methods;

/// <summary>
/// The baseline: the program of <see cref="BigMForm"/> on the mixed-integer solver of HiGHS, as it stands and with that
/// solver's defaults. Its whole numbers are then fixed and the rest is solved again, because a binary that is off by the
/// solver's tolerance lets a pair be violated by M times as much. Nothing is proved, so there is no bound.
/// </summary>
internal sealed class BigMMethod(Problem problem, double bigM) : IMethod
{
    // A point is worth keeping even if the time is up, since what remains is one linear program.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(0.5);

    // What became of the mixed-integer program, as the start of a sentence.
    private string outcome = "The big-M program was stopped early";

    public double Bound => double.NegativeInfinity;

    /// <summary>The nodes of the mixed-integer solver.</summary>
    public long Iterations { get; private set; }

    public Answer Conclude(Answer found) => found with
    {
        Explanation = $"{outcome}. That proves nothing about the model: M = {Verifier.Text(bigM)} may cut off better points.",
    };

    public Status Run(Action? onStep)
    {
        var (milp, deadline) = (problem.Kkt, problem.Limits.Deadline);
        var (whole, quantities) = Block.Unsplit(milp.Quantities, milp.Objective, deadline);
        bool[] isInteger = Array.ConvertAll(quantities, index => milp.Quantities[index].IsInteger);
        MipAnswer answer = HighsMip.Solve(whole, isInteger, problem.Gap, deadline);
        Iterations = answer.Nodes;
        outcome = $"The big-M program {answer.Verdict}";
        if (answer.Values is double[] values)
        {
            Status status = Complete(Enumerable.Range(0, whole.Columns).Where(column => isInteger[column])
                .ToDictionary(column => quantities[column], column => Math.Round(values[column])));
            outcome += problem.Incumbent.Best is not null ? ""
                : status == Status.Limit ? ", and no time was left to verify its point"
                : ", but its point fails once its binaries are exactly 0 or 1";
        }

        return Status.Unproven;
    }

    private Status Complete(Dictionary<int, double> fixings)
    {
        Deadline deadline = problem.Limits.Deadline;
        Status status = deadline.HasPassed ? Status.Limit : problem.Complete(fixings, deadline);
        return status == Status.Limit ? problem.Complete(fixings, new(Grace, CancellationToken.None)) : status;
    }
}
