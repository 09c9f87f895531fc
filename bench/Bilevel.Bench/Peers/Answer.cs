namespace Bilevel.Bench.Peers;

/// <summary>What a solver claims, in the fields of <c>bilevel solve --json</c> and in the model's own sense.</summary>
internal sealed record Answer(
    Status Status, double? Objective, double? Bound, double Seconds, Dictionary<string, double>? Values);
