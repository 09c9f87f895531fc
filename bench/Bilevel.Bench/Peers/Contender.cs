namespace Bilevel.Bench.Peers;

/// <summary>A solver with its settings.</summary>
/// <param name="Name">Its name in options and reports.</param>
/// <param name="Threads">The threads that our tool is given; null for a peer, which has one.</param>
internal sealed record Contender(string Name, int? Threads = null)
{
    public static Contender Ours { get; } = new("bilevel", 1);

    public static Contender OursOnTwoThreads { get; } = new("bilevel-2", 2);

    public static Contender ScipSos1 { get; } = new("scip-sos1");

    public static Contender ScipPrimalDual { get; } = new("scip-pd");

    public static Contender HighsBigM { get; } = new("highs-big-m");

    public static Contender Mibs { get; } = new("mibs");

    public static IReadOnlyList<Contender> Peers { get; } = [ScipSos1, ScipPrimalDual, HighsBigM];

    public bool IsOurs => Threads is not null;

    /// <summary>The markets are given to the peers in our single-level form, which has no primal-dual inequality.</summary>
    public bool Takes(Instance instance) => this != ScipPrimalDual || !instance.IsIn("markets/");
}
