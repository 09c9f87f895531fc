using Bilevel.Lp;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The baseline: the program of <see cref="BigMForm"/> on the mixed-integer solver of HiGHS, as it stands and with that
/// solver's defaults. Its whole numbers are then fixed and the rest is solved again, because a binary that is off by the
/// solver's tolerance lets a pair be violated by M times as much. Nothing is proved, so there is no bound.
/// </summary>
internal sealed class BigMMethod(KktSystem milp, ComplementarityProgram program, Incumbent incumbent, Engines engines, double gap)
    : IMethod
{
    // A point is worth keeping even if the time is up, since what remains is one linear program.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(0.5);

    public double Bound => double.NegativeInfinity;

    /// <summary>The nodes of the mixed-integer solver.</summary>
    public long Iterations { get; private set; }

    /// <summary>What became of the mixed-integer program, as the start of a sentence.</summary>
    public string Outcome { get; private set; } = "The big-M program was stopped early";

    public Status Run(Action? onStep)
    {
        var (whole, quantities) = Block.Unsplit(milp.Quantities, milp.Objective, engines.Deadline);
        bool[] isInteger = Array.ConvertAll(quantities, index => milp.Quantities[index].IsInteger);
        MipAnswer answer = HighsMip.Solve(whole, isInteger, gap, engines.Deadline);
        Iterations = answer.Nodes;
        Outcome = $"The big-M program {answer.Verdict}";
        if (answer.Values is double[] values)
        {
            Status status = Complete(Enumerable.Range(0, whole.Columns).Where(column => isInteger[column])
                .ToDictionary(column => quantities[column], column => Math.Round(values[column])));
            Outcome += incumbent.Value < double.PositiveInfinity ? ""
                : status == Status.Limit ? ", and no time was left to verify its point"
                : ", but its point fails once its binaries are exactly 0 or 1";
        }

        return Status.Unproven;
    }

    private Status Complete(Dictionary<int, double> fixings)
    {
        if (program.Fixing(fixings) is not ComplementarityProgram rest)
        {
            return Status.Infeasible;
        }

        Status status = engines.Deadline.HasPassed ? Status.Limit : Solve(engines.Deadline);
        return status == Status.Limit ? Solve(new(Grace, CancellationToken.None)) : status;

        Status Solve(Deadline deadline) =>
            new TreeSearch(rest, incumbent, engines with { Deadline = deadline }, threadCount: 1).Run(null);
    }
}
