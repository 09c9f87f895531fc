namespace Bilevel.Tests.Oracle;

/// <summary>Models with an integer leader, in the shapes of published families.</summary>
internal static class IntegerModels
{
    /// <summary>The leader takes items from a follower's knapsacks, and each link is spelt in one of several ways.</summary>
    public static Model Interdiction(int size, int seed)
    {
        var (random, model) = (new Random(seed), new Model());
        Level follower = model.AddFollower();
        Variable[] x = [.. Enumerable.Range(0, size).Select(index => model.Leader.AddBinary($"x{index}"))];
        Variable[] y =
            [.. Enumerable.Range(0, size).Select(index => follower.AddInteger($"y{index}", 0, random.Next(8) / 7 + 1))];
        Expression budget = 0, profit = Sum(y, -1, 9);
        foreach (var (choice, item) in x.Zip(y))
        {
            Expression isTaken = random.Next(3) == 0 ? 1 - choice : choice;
            budget += random.Next(1, 10) * isTaken;
            follower.AddRow(random.Next(2) == 0 ? item <= item.Upper * (1 - isTaken) : 5 - (5 * isTaken) >= 2 * item - 0.5);
        }

        model.Leader.AddRow(budget <= 1.5 * size);
        follower.AddRow(Sum(y, 0, 9) <= 2.5 * size);
        follower.AddRow(Sum(y, random.Next(6) == 0 ? -2 : 0, 9) <= 3 * size);
        follower.Maximize(profit);
        model.Leader.Minimize(random.Next(3) == 0 ? Sum([.. x, .. y], -5, 5) : profit);
        return model;

        Expression Sum(Variable[] variables, int least, int most) =>
            Expression.Sum(variables.Select(variable => random.Next(least, most + 1) * variable));
    }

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
