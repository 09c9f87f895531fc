namespace Bilevel.Bench.Paper;

/// <summary>The figures that the paper prints.</summary>
internal static class Published
{
    /// <summary>The one huge M that the paper tries, on bard1.</summary>
    public const double HugeM = 5e5;

    /// <summary>The M of the large cases.</summary>
    public const double LargeCaseM = 100;

    public const double ExampleOptimum = -49.99;

    /// <summary>The subproblem's outcome for each choice of the worked example.</summary>
    public static (string Choice, string Outcome)[] ExampleChoices { get; } =
    [
        ("000", "unbounded"), ("001", "infeasible"), ("010", "unbounded"), ("011", "optimal, -1"),
        ("100", "unbounded"), ("101", "optimal, -49.99"), ("110", "unbounded"), ("111", "optimal, -0.49"),
    ];

    public static Problem[] Problems { get; } =
    [
        new("bard1", -26, "3.2", "(0, 0.9), (0, 0.6, 0.4)", [7, 8, 8.7, 12], [0.67, 0.79, 0.84, 1.13], new(5, null, 10, 25)),
        new("bard2", -3.25, "-4", "(2, 0), (1.5, 0)", [1, 6, 7.2, 11], [0.18, 0.62, 0.73, 1.1], new(6, 1.75, 10, 15)),
        new(
            "candler", -29.2, "3.2", "(0, 0.9), (0, 0.6, 0.4, 0, 0, 0)",
            [7, 11, 10.99, 20], [0.73, 1.08, 1.1, 1.91], new(5, -23, 20, 29)),
        new("anan", -49, "17", "(16), (11)", [1, 5, 5.46, 8], [0.18, 0.57, 0.61, 0.91], new(10, null, 50, 21)),
        new("bard3", -1, "0", "(1), (0, 0)", [1, 3, 2.65, 4], [0.19, 0.37, 0.35, 0.51], new(5, null, 10, 14)),
        new("bard4", -2, "-1", "(0), (0, 1)", [1, 6, 5.72, 8], [0.17, 0.6, 0.58, 0.84], new(5, null, 10, 15)),
        new("clark", -13, "-4", "(5), (4, 2)", [1, 12, 10.78, 14], [0.17, 1.15, 1.06, 1.45], new(10, -11, 100, 10)),
        new("colson", -14.6, "0.3", "(0, 0.65), (0, 0.3, 0)", [1, 4, 3.79, 7], [0.17, 0.43, 0.42, 0.77], new(10, -14.6, 20, 57)),
    ];

    public static LargeCase[] Cases { get; } =
    [
        new(1, 287, 2.6007, 840, 2.4912),
        new(2, 371, 2.5022, 8_947, 2.4619),
        new(3, 457, 4.7974, 457_002, 4.6533),
        new(4, 688, 11.6735, 714_711, 11.6428),
    ];

    /// <summary>A test problem. Iterations and seconds are the least, median, mean and greatest over 100 starts.</summary>
    internal sealed record Problem(
        string Name, double Optimum, string FollowerObjective, string Point, double[] Iterations, double[] Seconds, BigMRow BigM);

    /// <summary>The objective at a small M, null for infeasible, and the iterations at a tuned one.</summary>
    internal sealed record BigMRow(double Small, double? ObjectiveAtSmall, double Tuned, int IterationsAtTuned);

    /// <summary>Means over 100 instances, of the paper's method and of big-M.</summary>
    internal sealed record LargeCase(int Number, int Iterations, double Objective, int BigMIterations, double BigMObjective);
}
