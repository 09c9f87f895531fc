namespace Bilevel.Lp;

internal enum LpStatus
{
    Optimal,

    /// <summary>The optimum, if there is one, is at least the cutoff.</summary>
    CutOff,

    Infeasible,

    Unbounded,

    /// <summary>Rounding errors kept the solve from an answer.</summary>
    Doubt,
}
