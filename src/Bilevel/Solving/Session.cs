using Bilevel.Modeling;
using Bilevel.Reformulation;
using Bilevel.Search;
using Bilevel.Simplex;
using Bilevel.Verification;

namespace Bilevel.Solving;

/// <summary>One solve from end to end: model, KKT system, complementarity program, search, verified result.</summary>
internal sealed class Session(Model model, SolveOptions options, Engines engines)
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(100);

    private readonly Lock progressGate = new();
    private TimeSpan lastProgress;

    public Result Run()
    {
        ModelRules.RequireContinuousFollowers(model, options.Relax);
        try
        {
            var kkt = new KktSystem(model, options.Relax, presolve: Knob.Of("PRESOLVE", 1) > 0, engines.Deadline);
            return kkt.HasEmptyDomain ? Infeasible(kkt, iterations: 0) : Search(kkt);
        }
        catch (OperationCanceledException) when (engines.Deadline.HasPassed)
        {
            return new() { Status = Status.Limit, Explanation = WhyStopped(), Elapsed = engines.Deadline.Elapsed };
        }
    }

    private Result Search(KktSystem kkt)
    {
        var program = new ComplementarityProgram(kkt, engines.Deadline);
        var judge = new Judge(model, kkt, new(model, options.Relax, Leeway.Strict, engines with { Budget = 0 }));
        var incumbent = new Incumbent(program, options.Gap, judge);
        var search = new TreeSearch(program, incumbent, engines, options.Threads);
        if (options.OnProgress is not null)
        {
            incumbent.Improved = () => Report(TimeSpan.Zero);
            search.OnNode = () => Report(ProgressInterval);
        }

        SearchOutcome outcome = search.Run();
        return outcome.Status == Status.Infeasible ? Infeasible(kkt, outcome.Iterations) : new()
        {
            Status = outcome.Status,
            Solution = judge.Best is null ? null : new(model, judge.Best),
            Bound = InModel(outcome.Bound),
            Explanation = Explain(outcome.Status, judge),
            Iterations = outcome.Iterations,
            Elapsed = engines.Deadline.Elapsed,
        };

        double? Objective() => incumbent.IsUnbounded ? null : judge.Best?.Evaluate(model.Leader.Goal);

        double? InModel(double bound) =>
            !double.IsFinite(bound) ? null : incumbent.IsReachedBy(bound) ? Objective() : (model.Leader.Sign * program.Unscale(bound)) + 0.0;

        void Report(TimeSpan interval)
        {
            if (engines.Deadline.Elapsed - lastProgress >= interval)
            {
                lock (progressGate)
                {
                    lastProgress = engines.Deadline.Elapsed;
                    options.OnProgress(new(Objective(), InModel(search.Bound), search.Iterations, lastProgress));
                }
            }
        }
    }

    private Result Infeasible(KktSystem kkt, long iterations)
    {
        Infeasibility kind = InfeasibilityDiagnosis.Of(model, kkt, engines with { Budget = 0 });
        return new()
        {
            Status = Status.Infeasible,
            Infeasibility = kind,
            Explanation = kind switch
            {
                Infeasibility.Constraints => "The rows and bounds have no point in common, whatever the followers want.",
                Infeasibility.FollowerUnbounded => "The follower has no optimum: wherever the rows hold, it can improve without end.",
                _ => "No choice of the leader has an optimal reply that meets the leader's own rows and integrality.",
            },
            Iterations = iterations,
            Elapsed = engines.Deadline.Elapsed,
        };
    }

    private string? Explain(Status status, Judge judge) => status switch
    {
        Status.Unbounded => "From this feasible point the leader's objective improves without end.",
        Status.Limit => WhyStopped(),
        Status.Unproven => $"Rounding errors left part of the search undecided. {judge.LastFault}".TrimEnd()
            + " Units that bring the model's numbers closer together may help.",
        _ => null,
    };

    private string WhyStopped() => engines.Deadline.IsCancelled ? "The solve was interrupted." : "The time limit was reached.";
}
