using System.Globalization;

namespace Bilevel.Tests.Oracle;

/// <summary>Adds convex squares to the objectives of a model.</summary>
internal static class QuadraticModels
{
    /// <summary>A few squares of sums, whose weights may be far apart.</summary>
    public static (double Weight, Expression Sum)[] Squares(IReadOnlyList<Variable> variables, Random random) =>
    [
        .. from _ in Enumerable.Range(0, random.Next(1, 4))
           let exponent = random.Next(2) * random.Next(-6, 7)
           let sum = Expression.Sum(variables.Select(variable => random.Next(-2, 3) * (random.Next(3) / 2) * variable))
           select (double.Parse($"1e{exponent}", CultureInfo.InvariantCulture), sum + random.Next(-3, 4)),
    ];

    public static void Add(Level level, IEnumerable<(double Weight, Expression Sum)> squares)
    {
        Expression sum = Expression.Sum(squares.Select(square => square.Weight * (square.Sum * square.Sum)));
        level.SetObjective(level.Sense, (level.Objective + (level.Sign * sum)).ToPolynomial());
    }

    /// <summary>Gives each follower such squares, in its variables and the leader's.</summary>
    public static Model WithSums(Model model, int seed)
    {
        var random = new Random(-seed);
        model.Followers.ToList().ForEach(one => Add(one, Squares([.. one.Variables, .. model.Leader.Variables], random)));
        return model;
    }

    /// <summary>Gives half of the followers' variables that have a cost a square, as plants with rising costs have.</summary>
    public static Model WithRisingCosts(Model model, int seed)
    {
        var random = new Random(-seed);
        model.Followers.ToList().ForEach(follower => Add(follower,
        [
            .. from own in follower.Variables
               where follower.Objective.CoefficientOf(own) != 0 && random.Next(2) == 0
               select (0.5 * random.Next(1, 9), (Expression)own),
        ]));
        return model;
    }
}
