namespace Bilevel.Lp;

/// <summary>What the mixed-integer solver says, unchecked.</summary>
/// <param name="Verdict">The outcome, as the rest of a sentence about the program.</param>
/// <param name="Values">The columns of its best point, if it has one.</param>
/// <param name="Nodes">The nodes of its tree.</param>
internal sealed record MipAnswer(string Verdict, double[]? Values, long Nodes);

/// <summary>The mixed-integer solver of HiGHS, on one thread.</summary>
internal static class HighsMip
{
    private const int FeasibleSolution = 2;

    public static MipAnswer Solve(LinearProgram program, bool[] isInteger, double gap, Deadline deadline)
    {
        using var highs = new HighsInstance(program, deadline);
        for (int column = 0; column < program.Columns; column++)
        {
            highs.Check(Highs.ChangeIntegrality(highs.Handle, column, isInteger[column] ? 1 : 0));
        }

        highs.Set("mip_rel_gap", gap);
        highs.Set("time_limit", deadline.SecondsLeft);
        highs.Check(Highs.StartCallback(highs.Handle, Highs.Callback.MipInterrupt));
        string verdict = highs.Run() switch
        {
            Highs.ModelStatus.Optimal or Highs.ModelStatus.Empty => "was solved",
            Highs.ModelStatus.Infeasible => "is infeasible according to HiGHS",
            Highs.ModelStatus.Unbounded => "is unbounded according to HiGHS",
            Highs.ModelStatus.UnboundedOrInfeasible => "is infeasible or unbounded according to HiGHS",
            _ => deadline.HasPassed ? "was stopped early" : "made HiGHS fail",
        };
        double[] values = new double[program.Columns];
        bool hasPoint = Highs.GetInfo(highs.Handle, "primal_solution_status", out int state) != Highs.Error
            && state == FeasibleSolution
            && Highs.GetSolution(highs.Handle, values, [], [], []) != Highs.Error;
        bool hasNodes = Highs.GetLongInfo(highs.Handle, "mip_node_count", out long nodes) != Highs.Error;
        return new(verdict, hasPoint ? values : null, hasNodes ? Math.Max(nodes, 0) : 0);
    }
}
