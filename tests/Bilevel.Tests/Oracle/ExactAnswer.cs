using Fractions;

namespace Bilevel.Tests.Oracle;

/// <summary>The true outcome of a model.</summary>
/// <param name="Status">Optimal, infeasible or unbounded.</param>
/// <param name="Objective">The optimum in the leader's own sense, constant included; null unless optimal.</param>
/// <param name="Kind">The first kind of infeasibility that applies; null unless infeasible, or if any will do.</param>
internal sealed record ExactAnswer(Status Status, Fraction? Objective, Infeasibility? Kind)
{
    public static ExactAnswer Unbounded { get; } = new(Status.Unbounded, null, null);

    public static ExactAnswer Optimal(Fraction objective) => new(Status.Optimal, objective, null);

    public static ExactAnswer Infeasible(Infeasibility? kind) => new(Status.Infeasible, null, kind);
}
