namespace Bilevel.Tests.Oracle;

/// <summary>
/// Small degenerate models with every kind of bound, row and outcome. Most rows pass through or just beside one hidden point,
/// which keeps most models' rows consistent and makes many of them active together.
/// </summary>
internal sealed class RandomModels
{
    private readonly Random random;
    private readonly bool hasDuals;
    private readonly Model model = new();
    private readonly Dictionary<Expression, int> hiddenPoint = [];

    private RandomModels(int seed, bool hasDuals) => (random, this.hasDuals) = (new(seed), hasDuals);

    private bool IsWhole { get; init; }

    private bool HasIntegerFollowers { get; init; }

    private bool RoundsLeader { get; init; }

    private bool HasSwitches { get; init; }

    /// <summary>A linear model with no, one or two followers.</summary>
    public static Model Small(int seed) => new RandomModels(seed, hasDuals: false).Build();

    /// <summary>A model whose leader uses duals linearly and sets prices in its followers' objectives.</summary>
    public static Model WithDuals(int seed) => new RandomModels(seed, hasDuals: true).Build();

    /// <summary>A model of either kind whose followers see only integers of the leader.</summary>
    public static Model Whole(int seed, bool hasDuals) => new RandomModels(seed, hasDuals) { IsWhole = true }.Build();

    /// <summary>A model whose followers may have integers, and see only integers of the leader.</summary>
    public static Model WithIntegerFollowers(int seed) =>
        new RandomModels(seed, hasDuals: false) { IsWhole = true, HasIntegerFollowers = true }.Build();

    /// <summary>
    /// One whose integer followers see continuous variables, or the same with only small whole values for those.
    /// </summary>
    public static Model WithContinuousLinks(int seed, bool roundsLeader) =>
        new RandomModels(seed, hasDuals: false) { HasIntegerFollowers = true, RoundsLeader = roundsLeader }.Build();

    /// <summary>A model whose followers' rows hold binaries of the leader times their own variables.</summary>
    public static Model WithSwitches(int seed, bool hasDuals, bool isWhole) =>
        new RandomModels(seed, hasDuals) { HasSwitches = true, IsWhole = isWhole }.Build();

    private Model Build()
    {
        int followers = Chance(0.2) ? 2 : !hasDuals && Chance(0.05) ? 0 : 1;
        Repeat(Chance(0.04) ? 0 : random.Next(1, 4), AddLeaderVariable);
        Repeat(HasSwitches ? random.Next(1, 3) : 0, () => hiddenPoint[model.Leader.AddBinary($"b{model.Variables.Count}")] = 1);
        Repeat(followers, () => AddFollower(size: followers == 1 ? 4 : 2));

        Repeat(IsWhole && Chance(0.3) ? 1 : 0, () => AddContinuous(model.Leader, "x"));
        Row[] priced = hasDuals ? [.. model.Rows] : [];
        Repeat(Pick(0, 0, 1, 1, 2), () => AddRow(model.Leader, Chance(0.6) ? model.Variables : model.Leader.Variables));
        if (priced.Length > 0 && Chance(0.4))
        {
            Expression body = Pick(priced).Dual + Combination([.. model.Variables, .. priced.Select(row => row.Dual)], 0.25);
            model.Leader.AddRow(Around(body, random.Next(-2, 3)));
        }

        SetObjective(model.Leader, Combination(model.Variables, 0.8) + Combination(priced.Select(row => row.Dual), 0.5));
        return model;
    }

    private void AddLeaderVariable()
    {
        if (!IsWhole && Chance(0.75))
        {
            AddContinuous(model.Leader, "x");
            return;
        }

        AddInteger(model.Leader);
    }

    private void AddInteger(Level level)
    {
        string name = $"n{model.Variables.Count}";
        var (lower, upper) = Pick((0, 1), (0, 1), (0, 1), (0, 2), (-1, 2), (-2, 0), (1, 1), (-0.5, 1.5));
        hiddenPoint[level.AddInteger(name, lower, upper)] = random.Next((int)lower, (int)upper + 1);
    }

    private void AddContinuous(Level level, string prefix)
    {
        const double None = double.PositiveInfinity;
        int value = Pick(0, 0, 0, 1, 1, 2, 3, -1, -2);
        double lower = value >= 0 && Chance(0.6) ? 0 : value - Slack();
        double upper = value <= 0 && Chance(0.2) ? 0 : value + 1 + Slack();
        (lower, upper) = random.Next(20) switch
        {
            < 2 => (-None, None),
            < 7 => (lower, None),
            < 9 => (-None, upper),
            < 19 => (lower, upper),
            _ => (value, value),
        };
        string name = $"{prefix}{model.Variables.Count}";
        hiddenPoint[RoundsLeader && level.IsLeader
            ? level.AddInteger(name, Math.Max(lower, value - 1), Math.Min(upper, value + 1))
            : level.AddVariable(name, lower, upper)] = value;
    }

    private void AddFollower(int size)
    {
        Level follower = model.AddFollower($"follower{model.Followers.Count}");
        Repeat(HasIntegerFollowers && Chance(0.9) ? random.Next(1, size + 1) : 0, () => AddInteger(follower));
        bool isPure = follower.Variables.Count > 0 && Chance(0.6);
        Repeat(isPure || Chance(0.02) ? 0 : random.Next(1, size + 1), () => AddContinuous(follower, "y"));
        Variable[] visible = [.. model.Leader.Variables, .. follower.Variables];
        Repeat(Chance(0.05) ? 0 : random.Next(1, size + 1), () => AddRow(follower, visible));

        Expression objective = Combination(Chance(0.3) ? visible : follower.Variables, 0.8);
        if (hasDuals && Chance(0.6))
        {
            objective += Expression.Sum(follower.Variables.Select(own => own * Combination(model.Leader.Variables, 0.35)));
        }

        if (HasIntegerFollowers && Chance(0.15))
        {
            Variable[] binaries =
                [.. model.Leader.Variables.Where(variable => variable is { Name: ['n', ..], Lower: 0, Upper: 1 })];
            objective += Expression.Sum(
                follower.Variables.Where(own => own.IsInteger).Select(own => own * Combination(binaries, 0.5)));
        }

        SetObjective(follower, objective);
    }

    private void AddRow(Level level, IReadOnlyList<Variable> variables)
    {
        if (level.Rows.Count > 0 && Chance(0.1))
        {
            Row twin = Pick([.. level.Rows]);
            level.AddRow(twin.Expression.Between(twin.Lower, twin.Upper));
            return;
        }

        double density = Chance(0.03) ? 0 : 0.8;
        decimal[] coefficients = [.. variables.Select(_ => Chance(density) ? Coefficient() : 0)];
        Expression body = Expression.Sum(variables.Select((variable, k) => (double)coefficients[k] * Switched(variable)));
        decimal activity = variables.Select((variable, k) => coefficients[k] * hiddenPoint[variable]).Sum();
        level.AddRow(Around(body, Chance(0.08) ? random.Next(-6, 7) : (double)activity));

        Expression Switched(Variable variable) => HasSwitches && !level.IsLeader && variable.Level == level && Chance(0.3)
            ? variable * Pick([.. model.Leader.Variables.Where(binary => binary.Name is ['b', ..])])
            : variable;
    }

    private Constraint Around(Expression body, double value) => random.Next(10) switch
    {
        < 4 => body - Slack() <= value,
        < 7 => body + Slack() >= value,
        < 8 => body == value,
        _ => (body - value).Between(-Slack(), 1 + Slack()),
    };

    private void SetObjective(Level level, Expression objective)
    {
        objective += Chance(0.3) ? (double)Coefficient() : 0;
        level.SetObjective(Pick(Sense.Minimize, Sense.Maximize), objective.ToPolynomial());
    }

    private Expression Combination(IEnumerable<Expression> symbols, double density) =>
        Expression.Sum(symbols.Where(_ => Chance(density)).Select(symbol => (double)Coefficient() * symbol));

    private decimal Coefficient() => Pick(1, -1) * (Chance(0.88) ? Pick(1, 1, 1, 2, 2, 3) : Pick(0.5m, 1.5m, 0.1m, 0.3m));

    private double Slack() => Pick(0, 0, 0, 1, 1, 2, 4, 0.5);

    private bool Chance(double probability) => random.NextDouble() < probability;

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private static void Repeat(int times, Action action)
    {
        for (int k = 0; k < times; k++)
        {
            action();
        }
    }
}
