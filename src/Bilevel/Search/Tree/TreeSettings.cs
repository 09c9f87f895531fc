namespace Bilevel.Search;

/// <summary>How one tree is searched.</summary>
internal sealed record TreeSettings
{
    /// <summary>Depth first with the heuristic, which ends soonest but shows no more than the root's bound until then.</summary>
    public static TreeSettings DepthFirst { get; } = new() { UsesHeuristic = true };

    /// <summary>Best bound first, which takes longer but has a good bound when it is stopped.</summary>
    public static TreeSettings BestBound { get; } = new() { LiftsBound = true };

    /// <summary>Depth first, with the leader's integers before the pairs.</summary>
    public static TreeSettings LeaderFirst { get; } = new() { IsLeaderFirst = true };

    /// <summary>A short search of a program in which most is fixed, to complete a point.</summary>
    public static TreeSettings Completion { get; } = new() { IterationLimit = 5000 };

    /// <summary>The most workers.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>The techniques that are not used.</summary>
    public Technique Off { get; init; }

    /// <summary>Whether the leader's integers are decided before the pairs. They must be all that links the levels.</summary>
    public bool IsLeaderFirst { get; init; }

    /// <summary>Whether nodes with a poor bound wait for better ones.</summary>
    public bool LiftsBound { get; init; }

    /// <summary>While this holds, a tree that lifts its bound still goes depth first.</summary>
    public Func<bool>? IsEarly { get; init; }

    /// <summary>Whether each worker has a <see cref="HeuristicSchedule"/>.</summary>
    public bool UsesHeuristic { get; init; }

    /// <summary>The heuristic's seed in the first worker. Trees of one model try different points if theirs differ.</summary>
    public int Seed { get; init; }

    /// <summary>When to stop with <see cref="Status.Limit"/>, whatever the time.</summary>
    public long IterationLimit { get; init; } = long.MaxValue;

    /// <summary>The part of the program to search; by default all of it.</summary>
    public Node Root { get; init; } = new([], double.NegativeInfinity);

    /// <summary>If positive, one worker only splits the best node again and again, until so many wait on the frontier.</summary>
    public int Parts { get; init; }

    /// <summary>Who else takes open branches, if anyone.</summary>
    public IHelpers? Helpers { get; init; }

    /// <summary>Where the search records what a proof needs, if one is wanted.</summary>
    public SearchLog? Log { get; init; }

    /// <summary>Is shown the point of each node that stays open, as a function of a column's quantity.</summary>
    public Action<Func<int, double>>? OnSolved { get; init; }

    /// <summary>What to do before the root's solve goes on, if that takes more pivots than is usual.</summary>
    public Action? OnSlowRoot { get; init; }

    public bool IsSplitting => Parts > 0;

    public bool Uses(Technique technique) => (Off & technique) == 0;
}
