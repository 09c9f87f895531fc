namespace Bilevel;

/// <summary>How <see cref="Method.Classic"/> runs.</summary>
public sealed record ClassicOptions
{
    /// <summary>
    /// The first choice u, by default all zeros: a 0 or 1 for each pair, each follower's inequalities and then its bounds.
    /// As in the paper, 1 makes a row's slack zero and 0 its multiplier; 0 puts a variable on its bound and 1 makes its
    /// reduced cost zero. A choice that puts something on both of its bounds is mended.
    /// </summary>
    public string? FirstChoice { get; init; }

    /// <summary>Draws the first choice at random instead, the same for a seed everywhere.</summary>
    public int? Seed { get; init; }

    /// <summary>Whether each member of a cut is tested by a further solve, and dropped if the cut holds without it.</summary>
    public bool ShortenCuts { get; init; }

    /// <summary>Called with one line for each iteration: its choice, the subproblem's status, the cut and the bounds.</summary>
    public Action<string>? OnTrace { get; init; }
}
