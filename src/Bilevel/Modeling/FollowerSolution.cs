using Bilevel.Modeling;

namespace Bilevel;

/// <summary>One follower's side of a <see cref="Solution"/>.</summary>
public sealed class FollowerSolution
{
    internal FollowerSolution(Level follower, Point point)
    {
        Name = follower.Name;
        Objective = point.Evaluate(follower.Goal);
        Duals = follower.Rows.ToDictionary(row => row.Name, row => point.Duals[row.Index]).AsReadOnly();
    }

    /// <summary>The follower's name.</summary>
    public string Name { get; }

    /// <summary>The follower's objective, in its own sense and with its constant.</summary>
    public double Objective { get; }

    /// <summary>For each of its rows by name, the change in that objective per unit more on the right-hand side.</summary>
    public IReadOnlyDictionary<string, double> Duals { get; }
}
