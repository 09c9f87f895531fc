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
    Probing = 4,
    RowPropagation = 8,
    MultiplierFirst = 16,
    ObjectiveInBranching = 32,
    Activities = 64,
    Alternation = 128,
    PrimalDualInequality = 256,
    LeaderFirst = 512,
}
