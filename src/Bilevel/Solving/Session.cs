using Bilevel.Modeling;
using Bilevel.Reformulation;
using Bilevel.Search;
using Bilevel.Search.Paper;
using Bilevel.Simplex;
using Bilevel.Verification;

namespace Bilevel.Solving;

/// <summary>One solve from end to end: model, KKT system, complementarity program, search, verified result.</summary>
internal sealed class Session(Model model, SolveOptions options, Engines engines)
{
    private Deadline Deadline => engines.Deadline;

    public Result Run()
    {
        OptionRules.Check(model, options);
        try
        {
            return Solve(new(model, options.Relax, presolve: options.Method == Method.Dbd && Knob.Of("PRESOLVE", 1) > 0, Deadline));
        }
        catch (OperationCanceledException) when (Deadline.HasPassed)
        {
            return new() { Status = options.Method == Method.BigM ? Status.Unproven : Status.Limit, Explanation = WhyStopped(), Elapsed = Deadline.Elapsed };
        }
    }

    private Result Solve(KktSystem kkt)
    {
        if (options.BigM is double bigM)
        {
            BigMForm.Apply(kkt, bigM);
        }

        var program = new ComplementarityProgram(kkt, Deadline);
        var judge = new Judge(model, kkt, new(model, options.Relax, Leeway.Strict, engines with { Budget = 0 }));
        var incumbent = new Incumbent(program, options.Gap, judge);
        ISearch search = options.Method switch
        {
            Method.Classic => new ClassicSearch(program, incumbent, engines, new(kkt, model.Leader.Sign), options.Classic ?? new()),
            Method.BigM => new BigMSearch(kkt, program, incumbent, engines, options.Gap),
            _ => new TreeSearch(program, incumbent, engines, options.Threads),
        };
        var reporter = new Reporter(model, program, incumbent, judge, search, Deadline, options.OnProgress);
        if (options.Start is not null && !StartingPoint.Complete(model, options.Start, program, incumbent, engines) && !Deadline.HasPassed)
        {
            options.OnWarning?.Invoke(StartingPoint.Failure);
        }

        Status status = search.Run(reporter.StepHook(isEveryStep: options.Method == Method.Classic));
        Infeasibility? kind = status == Status.Infeasible ? InfeasibilityDiagnosis.Of(model, kkt, engines with { Budget = 0 }) : null;
        return new()
        {
            Status = status,
            Solution = judge.Best is Point best ? new(model, best) : null,
            Bound = reporter.Bound,
            Infeasibility = kind,
            Explanation = Explain(status, kind, judge, search),
            Iterations = search.Iterations,
            Elapsed = Deadline.Elapsed,
        };
    }

    public string? Explain(Status status, Infeasibility? kind, Judge judge, ISearch search) => (status, kind) switch
    {
        (Status.Optimal, _) => null,
        (_, Infeasibility.Constraints) => "The rows and bounds have no point in common, whatever the followers want.",
        (_, Infeasibility.FollowerUnbounded) => "A follower has no optimum: wherever the rows hold, it can improve without end.",
        (Status.Infeasible, _) => "No choice of the leader has an optimal reply that meets the leader's own rows and integrality.",
        (Status.Unbounded, _) => "From this feasible point the leader's objective improves without end.",
        (Status.Limit, _) => WhyStopped(),
        _ when search is BigMSearch baseline =>
            $"{baseline.Outcome}. That proves nothing about the model: M = {Verifier.Text(options.BigM ?? 0)} may cut off better points.",
        _ => $"Rounding errors left part of the search undecided. {judge.LastFault}".TrimEnd()
            + " Units that bring the model's numbers closer together may help.",
    };

    private string WhyStopped() => Deadline.IsCancelled ? "The solve was interrupted." : "The time limit was reached.";
}
