namespace Bilevel.Proofs.Checking;

/// <summary>What a certificate proves: that there is no optimum, or else a point, a bound or both.</summary>
internal sealed record ProvedClaim
{
    public bool IsInfeasible { get; init; }

    public bool IsUnbounded { get; init; }

    /// <summary>The objective of a feasible point, in the leader's own sense.</summary>
    public Rational? Objective { get; init; }

    /// <summary>A finite value that no feasible point beats, in the leader's own sense.</summary>
    public Rational? Bound { get; init; }
}
