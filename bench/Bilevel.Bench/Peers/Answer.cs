namespace Bilevel.Bench.Peers;

/// <summary>What a solver claims, in the fields of <c>bilevel solve --json</c> and in the model's own sense.</summary>
internal sealed record Answer(
    Status Status, double? Objective, double? Bound, double Seconds, Dictionary<string, double>? Values)
{
    /// <summary>The seconds until it had a point, where they were measured.</summary>
    public double? FirstPoint { get; init; }

    /// <summary>The seconds that a peer took to load its native library, as an executable of its own would have to.</summary>
    public double StartUp { get; init; }
}
