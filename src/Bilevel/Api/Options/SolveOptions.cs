namespace Bilevel;

/// <summary>How to solve. A value out of range throws <see cref="ArgumentOutOfRangeException"/> when it is set.</summary>
public sealed record SolveOptions
{
    /// <summary>Whose integrality is dropped. By default nobody's.</summary>
    public Relaxation Relax { get; init => field = Require(value, Enum.IsDefined(value), "It is no known relaxation."); }

    /// <summary>Whether ties go against the leader, whose rows must then hold for every optimal reply.</summary>
    public bool Pessimistic { get; init; }

    /// <summary>The algorithm; by default <see cref="Method.Dbd"/>.</summary>
    public Method Method { get; init => field = Require(value, Enum.IsDefined(value), "It is no known method."); }

    /// <summary>The constant of <see cref="Method.BigM"/>, which needs one: above 0 and at most 1e14.</summary>
    public double? BigM
    {
        get;
        init => field = Require(value, value is null or (> 0 and <= 1e14), "It must be above 0 and at most 1e14.");
    }

    /// <summary>The settings of <see cref="Method.Classic"/>.</summary>
    public ClassicOptions? Classic { get; init; }

    /// <summary>When to stop with <see cref="Status.Limit"/>. By default never.</summary>
    public TimeSpan? TimeLimit { get; init => field = Require(value, !(value < TimeSpan.Zero), "It must not be negative."); }

    /// <summary>
    /// The <see cref="Result.Gap"/> at which a point counts as optimal: at least 0 and below 1, by default 1e-6.
    /// </summary>
    public double Gap { get; init => field = Require(value, value is >= 0 and < 1, "It must be from 0 to below 1."); } = 1e-6;

    /// <summary>The most threads to use, by default one for each core. With one, a solve is deterministic.</summary>
    public int Threads { get; init => field = Require(value, value is >= 1 and <= 1024, "It must be from 1 to 1024."); } =
        Math.Min(Environment.ProcessorCount, 1024);

    /// <summary>
    /// The megabytes that the search may spend on cuts, open nodes and stored tableaux: at least 16, by default 1024.
    /// </summary>
    public int MemoryLimit { get; init => field = Require(value, value >= 16, "It must be at least 16 megabytes."); } = 1024;

    /// <summary>Values by name for the leader's variables. The followers' replies complete them to a first point.</summary>
    public IReadOnlyDictionary<string, double>? Start { get; init; }

    /// <summary>
    /// The file to write an exact proof of the result to, for <see cref="Check.Certificate"/>. The limits hold for the
    /// search and the proof together, and the search gets half of each. Without a proof, the status is not a proved one.
    /// </summary>
    public string? Certificate { get; init; }

    /// <summary>Called for each better point and several times a second, from a solving thread and one call at a time.</summary>
    public Action<Progress>? OnProgress { get; init; }

    /// <summary>Called with a sentence on input that was usable but perhaps not as meant, such as an infeasible start.</summary>
    public Action<string>? OnWarning { get; init; }

    private static T Require<T>(T value, bool isValid, string rule) =>
        isValid ? value : throw new ArgumentOutOfRangeException(nameof(value), value, rule);
}
