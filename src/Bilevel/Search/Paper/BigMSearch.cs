using Bilevel.Reformulation;
using Bilevel.Simplex;

namespace Bilevel.Search.Paper;

/// <summary>
/// The baseline: the program of <see cref="BigMForm"/> on the mixed-integer solver of HiGHS, as it stands and with that
/// solver's defaults. Its whole numbers are then fixed and the rest is solved again, because a binary that is off by the
/// solver's tolerance lets a pair be violated by M times as much. Nothing is proved, so there is no bound.
/// </summary>
internal sealed class BigMSearch(KktSystem milp, ComplementarityProgram program, Incumbent incumbent, Engines engines, double gap) : ISearch
{
    public double Bound => double.NegativeInfinity;

    /// <summary>The nodes of the mixed-integer solver.</summary>
    public long Iterations { get; private set; }

    /// <summary>What became of the mixed-integer program, as the start of a sentence.</summary>
    public string Outcome { get; private set; } = "The big-M program was stopped early";

    public Status Run(Action? onStep)
    {
        var (whole, quantities) = Block.Unsplit(milp.Quantities, milp.Objective, engines.Deadline);
        MipAnswer answer = HighsMip.Solve(whole, Array.ConvertAll(quantities, index => milp.Quantities[index].IsInteger), gap, engines.Deadline);
        Iterations = answer.Nodes;
        Outcome = $"The big-M program {answer.Verdict}";
        if (answer.Values is double[] values)
        {
            // The point is worth keeping even if the time is up, and what remains is one linear program.
            Dictionary<int, double> fixings = Enumerable.Range(0, whole.Columns).Where(column => milp.Quantities[quantities[column]].IsInteger)
                .ToDictionary(column => quantities[column], column => Math.Round(values[column]));
            Deadline grace = engines.Deadline.HasPassed ? new(TimeSpan.FromSeconds(0.5), default) : engines.Deadline;
            if (program.Fixing(fixings) is ComplementarityProgram rest)
            {
                new TreeSearch(rest, incumbent, engines with { Deadline = grace }, threadCount: 1).Run(null);
            }

            Outcome += incumbent.Value < double.PositiveInfinity ? "" : ", but its point fails once its binaries are exactly 0 or 1";
        }

        return Status.Unproven;
    }
}
