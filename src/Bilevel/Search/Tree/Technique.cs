namespace Bilevel.Search;

/// <summary>
/// The techniques of the default method that the benchmark switches off, one at a time, to show that each pays.
/// </summary>
[Flags]
internal enum Technique
{
    None = 0,
    Presolve = 1,
    KeptNogoods = 2,
    Probing = 4,
    RowPropagation = 8,
    MultiplierFirst = 16,
    ObjectiveInBranching = 32,
    ConflictScores = 64,
    AlternatingDirections = 128,
    PrimalDualInequality = 256,
    LeaderFirst = 512,
    PlanSearch = 1024,
    LocalSearch = 2048,
    Decomposition = 1 << 12,
    ListedParts = 1 << 13,
    PriceSearch = 1 << 14,
    Directions = 1 << 15,
    InterdictionCuts = 1 << 16,
    Policies = 1 << 17,
    Names = 1 << 18,
}
