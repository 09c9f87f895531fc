namespace Bilevel.Search;

/// <summary>
/// The techniques of the default method that the benchmark switches off, one at a time, to show that each pays.
/// </summary>
[Flags]
internal enum Lever
{
    None = 0,
    Presolve = 1,
    KeptCuts = 2,
    ShortCuts = 4,
    Probing = 8,
    ObjectiveInBranching = 16,
    BestBoundOrder = 32,
    StoredBases = 64,
    PrimalDualInequality = 128,
    LeaderFirst = 256,
}
