using Bilevel.Modeling;

namespace Bilevel;

/// <summary>
/// The random models of Mohammadi, Hesamzadeh, Gabriel and Khastieva (arXiv 2203.06069). The leader minimises A'x + B'y subject
/// to Cx &lt;= E, and the follower G'y subject to Hx + Jy &lt;= N, with x, y &gt;= 0. The costs are uniform on [0, 1], all else
/// is standard normal, and each number has four decimals. A seed gives the same model on every platform; it may be infeasible.
/// </summary>
public static class RandomFamily
{
    private const int MostNumbers = 20_000_000;

    /// <summary>A model of a size in the paper: each level has 25, 50, 75 or 100 variables and 15, 25, 50 or 75 rows.</summary>
    /// <param name="number">The case, from 1 to 4.</param>
    /// <param name="seed">Which model of that size.</param>
    /// <exception cref="ArgumentOutOfRangeException">There is no such case.</exception>
    public static Model OfCase(int number, int seed)
    {
        var (variables, rows) = number switch
        {
            1 => (25, 15),
            2 => (50, 25),
            3 => (75, 50),
            4 => (100, 75),
            _ => throw new ArgumentOutOfRangeException(nameof(number), number, "It must be from 1 to 4."),
        };
        return OfSize(variables, variables, rows, rows, seed);
    }

    /// <summary>A model of any size.</summary>
    /// <param name="leaderVariables">The length of x, at least 1.</param>
    /// <param name="followerVariables">The length of y, at least 1.</param>
    /// <param name="leaderRows">The rows of C.</param>
    /// <param name="followerRows">The rows of H and J.</param>
    /// <param name="seed">Which model of that size.</param>
    /// <exception cref="ArgumentOutOfRangeException">A size is too small.</exception>
    /// <exception cref="ModelException">The model would hold more than 20 million numbers.</exception>
    public static Model OfSize(int leaderVariables, int followerVariables, int leaderRows, int followerRows, int seed)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(leaderVariables);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(followerVariables);
        ArgumentOutOfRangeException.ThrowIfNegative(leaderRows);
        ArgumentOutOfRangeException.ThrowIfNegative(followerRows);
        if (((leaderRows + 1.0) * (leaderVariables + 1.0)) + ((followerRows + 2.0) * (1.0 + leaderVariables + followerVariables))
            > MostNumbers)
        {
            throw new ModelException("The model would hold more than 20 million numbers.", "Ask for fewer variables or rows.");
        }

        // The order of the draws is part of what a seed means.
        var random = new SplitMix(seed);
        var model = new Model();
        Level follower = model.AddFollower();
        Variable[] x = Declare(model.Leader, "x", leaderVariables), y = Declare(follower, "y", followerVariables);
        model.Leader.SetObjective(Sense.Minimize, Sum([.. x, .. y], random.NextDouble));
        follower.SetObjective(Sense.Minimize, Sum(y, random.NextDouble));
        AddRows(model.Leader, "upper", leaderRows, x, random);
        AddRows(follower, "lower", followerRows, [.. x, .. y], random);
        return model;
    }

    private static Variable[] Declare(Level level, string prefix, int count) =>
        [.. Enumerable.Range(1, count).Select(index => level.AddVariable($"{prefix}{index}", lower: 0))];

    private static void AddRows(Level level, string prefix, int count, Variable[] variables, SplitMix random)
    {
        for (int index = 1; index <= count; index++)
        {
            Polynomial body = Sum(variables, random.NextNormal);
            level.AddRow($"{prefix}{index}", body, double.NegativeInfinity, Rounded(random.NextNormal()));
        }
    }

    private static Polynomial Sum(Variable[] variables, Func<double> draw) =>
        Polynomial.Of(Array.ConvertAll(variables, variable => new Term(Rounded(draw()), Symbol.OfVariable(variable.Index))));

    private static double Rounded(double value) => Math.Round(value * 1e4) / 1e4;
}
