using Bilevel.Lp;
using Bilevel.Modeling;
using Bilevel.Reformulation;
using Bilevel.Search;
using Bilevel.Verification;

namespace Bilevel.Methods;

/// <summary>A model in the form that is searched, and the way back from a search's answer to the user's result.</summary>
internal sealed class Problem
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(0.5);

    private readonly Model model;
    private readonly SolveOptions options;
    private readonly Engines engines;

    public Problem(Model model, SolveOptions options, Engines engines, bool presolve)
    {
        (this.model, this.options, this.engines) = (model, options, engines);
        Kkt = new(model, options.Relax, presolve, engines.Deadline);
        if (options.BigM is double bigM)
        {
            BigMForm.Apply(Kkt, bigM);
        }

        Program = new(Kkt, engines.Deadline);
        Judge = new(model, Kkt, new(model, options.Relax, ErrorMargin.Strict, engines with { Budget = 0 }));
    }

    public KktSystem Kkt { get; }

    public ComplementarityProgram Program { get; }

    public Judge Judge { get; }

    public static string WhyStopped(Deadline deadline) =>
        deadline.IsCancelled ? "The solve was interrupted." : "The time limit was reached.";

    /// <summary>Offers the user's start, if there is one, and warns if it is of no use.</summary>
    public void Start(Incumbent incumbent)
    {
        if (options.Start is not null
            && !StartingPoint.Complete(model, options.Start, Program, incumbent, engines)
            && !engines.Deadline.HasPassed)
        {
            options.OnWarning?.Invoke(StartingPoint.Failure);
        }
    }

    /// <summary>The answer with the best point that the judge has accepted.</summary>
    public Answer AnswerWith(Status status, double? bound) =>
        new(status, Judge.Best is Point best ? new(model, best) : null, bound);

    /// <summary>The result, with the kind of an infeasibility, which may take until the deadline to find.</summary>
    public Result Conclude(Answer answer, IMethod search, TimeSpan? elapsed = null)
    {
        Infeasibility? kind = answer.Status == Status.Infeasible ? Diagnose() : null;
        return new()
        {
            Status = answer.Status,
            Solution = answer.Solution,
            Bound = answer.Bound,
            IsCertified = answer.IsCertified,
            ExactObjective = answer.ExactObjective,
            ExactBound = answer.ExactBound,
            Infeasibility = kind,
            Explanation = answer.Explanation ?? Explain(answer.Status, kind, search),
            Iterations = search.Iterations,
            Elapsed = elapsed ?? engines.Deadline.Elapsed,
        };
    }

    // Null if the time is up, which must not cost the proved status.
    private Infeasibility? Diagnose()
    {
        Deadline deadline = engines.Deadline.WithGrace(Grace);
        try
        {
            return InfeasibilityDiagnosis.Of(model, Kkt, engines with { Budget = 0, Deadline = deadline });
        }
        catch (OperationCanceledException) when (deadline.HasPassed)
        {
            return null;
        }
    }

    private string? Explain(Status status, Infeasibility? kind, IMethod search) => (status, kind) switch
    {
        (Status.Optimal, _) => null,
        (_, Infeasibility.Constraints) => "The rows and bounds have no point in common, whatever the followers want.",
        (_, Infeasibility.FollowerUnbounded) => "A follower has no optimum: wherever the rows hold, it can improve without end.",
        (Status.Infeasible, null) => "No point is feasible. The solve was stopped before it could tell why.",
        (Status.Infeasible, _) =>
            "No choice of the leader has an optimal reply that meets the leader's own rows and integrality.",
        (Status.Unbounded, _) => "From this feasible point the leader's objective improves without end.",
        (Status.Limit, _) => WhyStopped(engines.Deadline),
        _ when search is BigMMethod baseline =>
            $"{baseline.Outcome}. That proves nothing about the model: "
            + $"M = {Verifier.Text(options.BigM ?? 0)} may cut off better points.",
        _ => $"Rounding errors left part of the search undecided. {Judge.LastFault}".TrimEnd()
            + " Units that bring the model's numbers closer together may help.",
    };
}
