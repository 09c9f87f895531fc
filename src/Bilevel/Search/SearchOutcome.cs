namespace Bilevel.Search;

/// <summary>How a search ended. The points are with the judge.</summary>
/// <param name="Status">What was established.</param>
/// <param name="Bound">A true bound in the program's units, perhaps infinite.</param>
/// <param name="Iterations">The subproblems solved.</param>
internal sealed record SearchOutcome(Status Status, double Bound, long Iterations);
