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
    MultiplierFirst = 32,
    Alternation = 64,
    PrimalDualInequality = 128,
    LeaderFirst = 256,
    Activities = 512,
    RowPropagation = 1024,
}
