namespace Bilevel;

/// <summary>A decision of the leader or of one follower.</summary>
public sealed class Variable : Expression
{
    internal Variable(Level level, int index, string name, Number lower, Number upper, bool isInteger)
        : base(level.Model, terms: null)
    {
        (Level, Index, IndexInLevel) = (level, index, level.Variables.Count);
        (Name, ExactLower, ExactUpper, IsInteger) = (name, lower, upper, isInteger);
    }

    /// <summary>The name, unique among the model's variables.</summary>
    public string Name { get; }

    /// <summary>Who chooses the value. The bounds bind that level too.</summary>
    public Level Level { get; }

    /// <summary>The lower bound, or minus infinity.</summary>
    public double Lower => ExactLower.Value;

    /// <summary>The upper bound, or infinity.</summary>
    public double Upper => ExactUpper.Value;

    /// <summary>Whether the value must be a whole number.</summary>
    public bool IsInteger { get; }

    /// <summary>The place in <see cref="Model.Variables"/>.</summary>
    internal int Index { get; }

    /// <summary>The place in <see cref="Level.Variables"/>.</summary>
    internal int IndexInLevel { get; }

    internal Number ExactLower { get; }

    internal Number ExactUpper { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>Whether the value must still be whole under a relaxation.</summary>
    internal bool IsIntegerUnder(Relaxation relax) =>
        IsInteger && (relax == Relaxation.None || (relax == Relaxation.Follower && Level.IsLeader));
}
