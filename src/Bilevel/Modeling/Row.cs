using Bilevel.Modeling;

namespace Bilevel;

/// <summary>
/// A named constraint of one level: <see cref="Lower"/> &lt;= <see cref="Expression"/> &lt;= <see cref="Upper"/>.
/// </summary>
public sealed class Row
{
    internal Row(Level level, int index, string name, Polynomial body, Number lower, Number upper) =>
        (Level, Index, Name, Body, ExactLower, ExactUpper) = (level, index, name, body, lower, upper);

    /// <summary>The name, unique among the model's rows.</summary>
    public string Name { get; }

    /// <summary>Whose row this is. A follower does not see the leader's rows.</summary>
    public Level Level { get; }

    /// <summary>The left side minus the right side, less the constants, which are in the bounds.</summary>
    public Expression Expression => new(Level.Model, [.. Body.Terms]);

    /// <summary>The lower bound, or minus infinity.</summary>
    public double Lower => ExactLower.Value;

    /// <summary>The upper bound, or infinity.</summary>
    public double Upper => ExactUpper.Value;

    /// <summary>
    /// The change in the follower's optimal objective per unit more on this row's right-hand side, for use in the leader's
    /// objective and rows. Where several values are optimal the leader gets its favourite.
    /// </summary>
    /// <exception cref="ModelException">This is a row of the leader.</exception>
    public Expression Dual => Level.IsLeader
        ? throw new ModelException($"Row '{Name}' is the leader's and has no dual.", "Take the dual of a follower's row.")
        : new(Level.Model, [new(1, Symbol.OfDual(Index))]);

    internal int Index { get; }

    /// <summary>The terms; the constant is zero.</summary>
    internal Polynomial Body { get; private set; }

    internal Number ExactLower { get; }

    internal Number ExactUpper { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    /// <summary>Gives a row that was added without terms its terms, which may now name the duals of later rows.</summary>
    internal void Fill(Polynomial body)
    {
        ModelRules.CheckRow(Level, Name, body, isEquality: ExactLower == ExactUpper);
        Body = body;
    }
}
