namespace Bilevel.Reports;

/// <summary>Compares a result with the relaxation in which the leader also chooses for the followers.</summary>
/// <param name="Relaxed">The relaxation's result; null if the model has none that is linear.</param>
internal sealed record SelfInterest(Result? Relaxed)
{
    /// <summary>Solves the relaxation, in no more time than the solve took, or a few seconds.</summary>
    public static SelfInterest Of(Model model, SolveOptions options, Result result, CancellationToken cancellation)
    {
        var limit = TimeSpan.FromSeconds(Math.Clamp(result.Elapsed.TotalSeconds, 3, 60));
        try
        {
            var relaxedOptions = new SolveOptions
            {
                TimeLimit = limit,
                Gap = options.Gap,
                Threads = options.Threads,
                MemoryLimit = options.MemoryLimit,
            };
            return new(Solver.Solve(model.WithoutFollowers(options.Relax), relaxedOptions, cancellation));
        }
        catch (ModelException)
        {
            return new(Relaxed: null);
        }
    }

    public Html ToHtml(Result result, Sense sense) => Html.Of($"""
        <h2>What the followers' self-interest costs</h2>
        <p>In the relaxation the leader also chooses the followers' variables, within all rows. {Finding(result)}</p>
        {Figures(result, sense == Sense.Minimize ? 1 : -1)}
        """);

    private string Finding(Result result) => (Relaxed?.Status, result.Status) switch
    {
        (null, _) => "This leader depends on duals or products, which are only defined or linear where the followers "
            + "optimise, so there is none to compare.",
        (Status.Infeasible, _) => "Even that has no feasible point, so the followers' self-interest is not the cause.",
        (_, Status.Unbounded) => "The leader's objective is unbounded either way.",
        (_, Status.Infeasible) when Relaxed.Solution is not null =>
            "That has feasible points, so it is the followers' self-interest that leaves the leader none.",
        (Status.Unbounded, Status.Optimal) =>
            "There its objective improves without end: only the followers' self-interest holds it back.",
        (Status.Unbounded, _) => "There its objective improves without end.",
        (Status.Optimal, Status.Optimal) => "The cost is what the leader loses against that.",
        (Status.Optimal, _) => "The cost is what the leader loses against that, and is known only as far as the optimum is.",
        _ => "Its optimum was not proved in the time that a report allows, so no cost is stated.",
    };

    private Html Figures(Result result, int sign)
    {
        if (Relaxed is not { Status: Status.Optimal, Objective: double ideal })
        {
            return Html.Empty;
        }

        bool isExact = result.Status == Status.Optimal;
        return Page.Figures(
            ("Relaxation", ideal),
            (isExact ? "Optimum" : "Best point", result.Objective),
            ("Cost at least", isExact ? null : Cost(result.Bound)),
            (isExact ? "Cost" : "Cost at most", Cost(result.Objective)));

        double? Cost(double? value) =>
            value is not double known ? null : sign * (known - ideal) > 1e-9 * Math.Abs(ideal) ? sign * (known - ideal) : 0;
    }
}
