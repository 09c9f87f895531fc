namespace Bilevel.Reports;

/// <summary>The page of <c>solve --report</c>. It records the solve's progress, and is made afterwards.</summary>
internal sealed class Report
{
    private const int MostMoments = 1000;

    private List<Progress> history = [];

    public void Record(Progress progress)
    {
        history.Add(progress);
        if (history.Count > MostMoments)
        {
            // A chart cannot tell closer moments apart.
            TimeSpan step = progress.Elapsed / (MostMoments / 2);
            history = [.. history.DistinctBy(moment => (long)(moment.Elapsed / step))];
        }
    }

    public string ToHtml(string name, Model model, SolveOptions options, Result result, CancellationToken cancellation)
    {
        // A model whose reading was stopped is empty.
        SelfInterest? comparison = model.Followers.Count > 0 ? SelfInterest.Of(model, options, result, cancellation) : null;
        LevelSection? levels = result.Solution is Solution solution ? new(model, solution) : null;
        Html body = Html.Of($"""
            <p class="lead">{Page.Badge(Words.Of(result.Status))} {WhatIsProved(result, options)}</p>
            {Page.Figures(
                ("Objective", result.Objective),
                ("If ties go against it", Words.WorstCase(result)),
                ("Bound", result.Bound),
                ("Gap", result.Gap is null ? null : Words.Percent(result.Gap)),
                ("Subproblems", result.Iterations),
                ("Time", Words.Seconds(result.Elapsed)))}
            {(model.Variables.Count > 0 ? Page.Note(Size(model, options)) : Html.Empty)}
            {(model.Variables.Count == 2 ? PlaneSection.Of(model, options.Relax, result, comparison?.Relaxed) : Html.Empty)}
            {comparison?.ToHtml(result, model.Leader.Sense)}
            {levels?.ToHtml()}
            <h2>Convergence</h2>
            {Charts.Convergence(history, result)}
            """);
        return Page.Of(name, body, levels?.HasLongLists == true);
    }

    private static string WhatIsProved(Result result, SolveOptions options)
    {
        const string Verified = "The point below meets every row, and each follower is optimal at it.";
        return result.Status switch
        {
            Status.Optimal => $"{Verified} No such point is better by more than the relative gap of {Words.Of(options.Gap)}."
                + $" {result.Explanation}".TrimEnd(),
            Status.Infeasible => $"It is proved that there is no feasible point. {result.Explanation}",
            Status.Unbounded => $"{Verified} {result.Explanation}",
            _ => $"{result.Explanation} "
                + (result.Solution is null ? "No feasible point was found." : $"{Verified} It is not proved to be the best.")
                + (result.Bound is null ? "" : " No feasible point beats the bound."),
        };
    }

    private static string Size(Model model, SolveOptions options) =>
        $"{Words.Count(model.Variables.Count, "variable")}, {Words.Count(model.Rows.Count, "row")}, "
        + $"{Words.Count(model.Followers.Count, "follower")}. "
        + $"Among a follower's optima, the leader gets {(options.Pessimistic ? "the worst" : "its favourite")}."
        + options.Relax switch
        {
            Relaxation.Follower => " The followers' integrality was dropped.",
            Relaxation.All => " All integrality was dropped.",
            _ => "",
        };
}
