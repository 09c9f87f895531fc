namespace Bilevel.Lp;

/// <summary>
/// A first basis from the interior-point method of HiGHS and its crossover. Degeneracy, which can cost any simplex method tens of
/// pivots for each row, does not slow that down. The basis is only advice: our simplex goes on from it.
/// </summary>
internal static class InteriorPoint
{
    /// <summary>By variable: whether it is basic. Null if HiGHS found no optimum.</summary>
    /// <exception cref="OperationCanceledException">The deadline has passed.</exception>
    public static bool[]? BasisOf(LinearProgram program, Deadline deadline)
    {
        using var highs = new HighsInstance(program, deadline);
        highs.Set("solver", "ipm");
        highs.Check(Highs.StartCallback(highs.Handle, Highs.Callback.IpmInterrupt));
        Highs.ModelStatus? status = highs.Run();
        deadline.ThrowIfPassed();
        return status == Highs.ModelStatus.Optimal ? highs.Basis(program) : null;
    }
}
