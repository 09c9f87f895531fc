namespace Bilevel.Reformulation;

/// <summary>What a <see cref="Quantity"/> stands for, and so what its origin counts.</summary>
internal enum Role
{
    /// <summary>The model's variable.</summary>
    Variable,

    /// <summary>The model's row, linear in its variables.</summary>
    Row,

    /// <summary>The model's row, of the leader, with duals or products.</summary>
    MarketRow,

    /// <summary>A multiplier of the follower's row.</summary>
    Multiplier,

    /// <summary>The multiplier of the upper bound of the follower's boxed variable.</summary>
    BoundMultiplier,

    /// <summary>The stationarity row of the follower's variable.</summary>
    Stationarity,

    /// <summary>The product of a column with the leader's binary variable, or a row that ties the product down.</summary>
    Product,

    /// <summary>The bounds of the integer variable, as a row.</summary>
    Bounds,

    /// <summary>The objective of the only follower, as a row without bounds.</summary>
    FollowerObjective,

    /// <summary>The big-M binary of the pair, or one of its rows.</summary>
    Switch,

    /// <summary>
    /// A row that only the search for integer followers needs: an <see cref="Reformulation.Activity"/> or a cut.
    /// </summary>
    Activity,
}

/// <summary>A column of the single-level program or, if it has terms, a row: a linear function of the columns.</summary>
/// <param name="Role">What it stands for.</param>
/// <param name="Origin">The index of the variable, row or pair that the role speaks of.</param>
/// <param name="ExactLower">The lower bound.</param>
/// <param name="ExactUpper">The upper bound.</param>
/// <param name="Terms">A row's entries. Each column, named by its place among the quantities, comes at most once.</param>
internal sealed record Quantity(Role Role, int Origin, Real ExactLower, Real ExactUpper, Entry[]? Terms = null)
{
    public double Lower => ExactLower.Value;

    public double Upper => ExactUpper.Value;

    public bool IsInteger { get; init; }

    public bool IsDual => Role is Role.Multiplier or Role.BoundMultiplier or Role.Stationarity;

    public bool IsDualColumn => IsDual && Terms is null;

    public bool IsFree => double.IsInfinity(Lower) && double.IsInfinity(Upper);

    public bool IsBinary => IsInteger && Lower == 0 && Upper == 1;

    /// <summary>A variable's column. An integer with no whole number within its bounds gets the two around them.</summary>
    public static Quantity Of(Variable variable, bool isInteger)
    {
        if (!isInteger)
        {
            return new(Role.Variable, variable.Index, variable.ExactLower, variable.ExactUpper);
        }

        var (lower, upper) = (Math.Ceiling(variable.Lower), Math.Floor(variable.Upper));
        return new(Role.Variable, variable.Index, Math.Min(lower, upper), Math.Max(lower, upper)) { IsInteger = true };
    }

    /// <summary>The same with other bounds.</summary>
    public Quantity Within(Real lower, Real upper) => this with { ExactLower = lower, ExactUpper = upper };

    /// <summary>The same with other names for its columns.</summary>
    public Quantity Renumbered(Func<int, int> nameOf) => Terms is null
        ? this
        : this with { Terms = Array.ConvertAll(Terms, entry => new Entry(nameOf(entry.Column), entry.Coefficient)) };
}

/// <summary>The statement that a quantity has a value, which is one of its bounds unless a binary decides it.</summary>
internal readonly record struct Side(int Quantity, Real Exact)
{
    public double Value => Exact.Value;
}

/// <summary>Two sides of which at least one must hold.</summary>
/// <param name="Primal">A slack is zero; or a binary has a value.</param>
/// <param name="Dual">Its multiplier is zero; or what the binary's other value means for a product or a gate.</param>
/// <param name="Follower">The follower's index, or -1 for a product or a <see cref="Gate"/>.</param>
internal readonly record struct Pair(Side Primal, Side Dual, int Follower);
