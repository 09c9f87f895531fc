namespace Bilevel.Bench.Paper;

/// <summary>One solve to make, on one thread.</summary>
/// <param name="Part">The name by which it is done again.</param>
/// <param name="Instance">The model's name.</param>
/// <param name="Setting">All that sets it apart from the part's other solves of that model, its time limit included.</param>
/// <param name="Load">Gives the model.</param>
/// <param name="Options">How to solve.</param>
internal sealed record Job(string Part, string Instance, string Setting, Func<Model> Load, SolveOptions Options)
{
    public string Key => $"{Part} {Instance} {Setting}";

    /// <summary>The published optimum, if there is one.</summary>
    public double? Optimum { get; init; }

    /// <summary>Whether each iteration is recorded, which would distort a time.</summary>
    public bool IsTraced { get; init; }

    /// <exception cref="OperationCanceledException">It was interrupted, so that its answer must not be saved.</exception>
    public Run Solve(CancellationToken cancellation)
    {
        Model model = Load();
        List<Run.Step> steps = [];
        SolveOptions options = Options with { Threads = 1 };
        if (IsTraced)
        {
            // An iteration's line comes first, and then the report of its bounds.
            options = options with
            {
                Classic = (options.Classic ?? new()) with { OnTrace = line => steps.Add(new(line, null, null)) },
                OnProgress = progress =>
                {
                    if (progress.Iterations == steps.Count)
                    {
                        steps[^1] = steps[^1] with { Lower = progress.Bound, Upper = progress.Objective };
                    }
                },
            };
        }

        Result result = Solver.Solve(model, options, cancellation);
        cancellation.ThrowIfCancellationRequested();
        return new(result.Status, result.Objective, result.Bound, result.Iterations, result.Elapsed.TotalSeconds)
        {
            Steps = [.. steps],
            FollowerObjective = result.Solution?.Followers[0].Objective,
            Point = IsTraced && result.Solution is Solution solution
                ? [ValuesOf(model.Leader, solution), ValuesOf(model.Followers[0], solution)]
                : [],
        };
    }

    public override string ToString() => Key;

    private static double[] ValuesOf(Level level, Solution solution) =>
        [.. level.Variables.Select(variable => solution[variable])];
}

/// <summary>What is saved of a solve. Every leader here minimises.</summary>
internal sealed record Run(Status Status, double? Objective, double? Bound, long Iterations, double Seconds)
{
    public double? FollowerObjective { get; init; }

    /// <summary>Of a traced solve, x and y.</summary>
    public double[][] Point { get; init; } = [];

    /// <summary>Of a traced solve, the iterations.</summary>
    public Step[] Steps { get; init; } = [];

    public bool IsClosed => Status is Status.Optimal or Status.Infeasible or Status.Unbounded;

    internal sealed record Step(string Line, double? Lower, double? Upper);
}
