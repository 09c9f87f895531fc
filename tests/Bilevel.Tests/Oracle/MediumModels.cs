namespace Bilevel.Tests.Oracle;

/// <summary>Models too large to enumerate, whose trees are deep enough for learning, postponing, racing and threads.</summary>
internal static class MediumModels
{
    public static Model Of(int seed) => (seed % 3) switch
    {
        0 => RandomFamily.OfCase(2, seed),
        1 => Interdiction(new(seed), isLeaderInteger: true),
        _ => Interdiction(new(seed), isLeaderInteger: false),
    };

    /// <summary>One that takes minutes.</summary>
    public static Model Hard() => Interdiction(new(1), isLeaderInteger: false, items: 70, resources: 40);

    /// <summary>
    /// The leader blocks a few items, at a cost, to lower what the follower can pack under several resource limits. With a
    /// binary leader, any capacity from 1 up is the same model.
    /// </summary>
    public static Model Interdiction(Random random, bool isLeaderInteger, int items = 22, int resources = 10, double capacity = 1)
    {
        var model = new Model();
        Level follower = model.AddFollower();
        Variable[] blocked = [.. Enumerable.Range(0, items).Select(
            item => isLeaderInteger ? model.Leader.AddBinary($"x{item}") : model.Leader.AddVariable($"x{item}", 0, 1))];
        Variable[] packed = [.. Enumerable.Range(0, items).Select(item => follower.AddVariable($"y{item}", 0, 1))];
        foreach (var (x, y) in blocked.Zip(packed))
        {
            follower.AddRow(y <= capacity * (1 - x));
        }

        for (int resource = 0; resource < resources; resource++)
        {
            follower.AddRow(
                Expression.Sum(packed.Select(y => (random.Next(3) == 0 ? random.Next(1, 6) : 0) * y)) <= random.Next(3, 9));
        }

        Expression value = Expression.Sum(packed.Select(y => random.Next(1, 12) * y));
        follower.Maximize(value);
        model.Leader.AddRow(Expression.Sum(blocked.Select(x => random.Next(1, 4) * x)) <= items / 3);
        model.Leader.Minimize(value + Expression.Sum(blocked.Select(x => random.Next(2) * x)));
        return model;
    }
}
