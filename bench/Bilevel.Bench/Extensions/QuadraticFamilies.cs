using System.Globalization;
using Bilevel.Bench.Markets;

namespace Bilevel.Bench.Extensions;

/// <summary>Models with squares.</summary>
internal static class QuadraticFamilies
{
    // In money for each squared megawatt.
    private const double Curvature = 0.01;

    /// <summary>A market of the <see cref="PowerFamilies"/> in which the cost of each block rises with its output.</summary>
    public static Model Curved(Model market)
    {
        foreach (Level follower in market.Followers)
        {
            IEnumerable<Variable> blocks = follower.Variables.Where(own => own.Name.StartsWith("gen", StringComparison.Ordinal));
            follower.Minimize(follower.Objective + Expression.Sum(blocks.Select(block => Curvature * block * block)));
        }

        return market;
    }

    /// <summary>
    /// The paper's random cases with a square of each variable in the follower's objective, quadratic-follower-CASE, or in both
    /// objectives, quadratic-both-CASE. The weights are uniform on [0, 1], as the costs are.
    /// </summary>
    public static Model Generate(string name, int seed)
    {
        string[] parts = name.Split('-');
        Model model = RandomFamily.OfCase(int.Parse(parts[2], CultureInfo.InvariantCulture), seed);
        Draws draws = new($"quadratic/{seed}");
        AddSquares(model.Followers[0], model.Followers[0].Variables);
        AddSquares(model.Leader, parts[1] == "both" ? model.Variables : []);
        return model;

        void AddSquares(Level level, IEnumerable<Variable> variables) => level.Minimize(
            level.Objective + Expression.Sum(variables.Select(own => PowerFamilies.Round(draws.Uniform(0, 1), 4) * own * own)));
    }
}
