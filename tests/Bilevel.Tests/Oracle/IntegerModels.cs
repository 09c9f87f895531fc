namespace Bilevel.Tests.Oracle;

/// <summary>Models with an integer leader that are large enough for rounding errors to gather.</summary>
internal static class IntegerModels
{
    /// <summary>Both levels fill the same dense knapsacks, in the manner of Xu and Wang (2014).</summary>
    public static Model Knapsacks(int size, int seed)
    {
        var random = new SplitMix(seed);
        var model = new Model();
        Level follower = model.AddFollower();
        Variable[] x = [.. Enumerable.Range(0, size).Select(index => model.Leader.AddInteger($"x{index}", 0, 10))];
        Variable[] y = [.. Enumerable.Range(0, size).Select(index => follower.AddVariable($"y{index}", lower: 0))];
        model.Leader.Minimize(Sum([.. x, .. y], -50, 50));
        follower.Minimize(Sum(y, -50, 50));
        for (int row = 0; row < 0.4 * size; row++)
        {
            model.Leader.AddRow(Sum([.. x, .. y], 0, 10) <= Draw(30, 130));
            follower.AddRow(Sum([.. x, .. y], 0, 10) <= Draw(10, 110));
        }

        return model;

        double Draw(int least, int most) => least + Math.Floor(random.NextDouble() * (most - least + 1));
        Expression Sum(Variable[] variables, int least, int most) =>
            Expression.Sum(variables.Select(variable => Draw(least, most) * variable));
    }
}
