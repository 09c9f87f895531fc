namespace Bilevel;

/// <summary>The algorithm that solves a model.</summary>
public enum Method
{
    /// <summary>Disjunctive-based decomposition as one search tree. The fastest by far.</summary>
    Dbd,

    /// <summary>The loop of Mohammadi et al. on complete choices, for study. It is exact, and runs on one thread.</summary>
    Classic,

    /// <summary>The mixed-integer program with a guessed big-M, on HiGHS, as a baseline. It proves nothing.</summary>
    BigM,
}
