using Bilevel.Modeling;

namespace Bilevel;

/// <summary>One follower's side of a <see cref="Solution"/>.</summary>
public sealed class FollowerSolution
{
    private readonly Row[] rows;
    private readonly double[] duals;

    internal FollowerSolution(Level follower, Point point, bool hasDuals)
    {
        Name = follower.Name;
        Objective = point.Evaluate(follower.ObjectiveTerms);
        (rows, duals) = (hasDuals ? [.. follower.Rows] : [], point.Duals);
    }

    /// <summary>The follower's name.</summary>
    public string Name { get; }

    /// <summary>The follower's objective, in its own sense and with its constant.</summary>
    public double Objective { get; }

    /// <summary>
    /// For each of its rows by name, the change in that objective per unit more on the right-hand side. An integer follower has
    /// none.
    /// </summary>
    public IReadOnlyDictionary<string, double> Duals =>
        field ??= rows.ToDictionary(row => row.Name, row => duals[row.Index]).AsReadOnly();
}
