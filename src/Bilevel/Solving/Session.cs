using Bilevel.Modeling;
using Bilevel.Reformulation;
using Bilevel.Search;
using Bilevel.Search.Paper;
using Bilevel.Simplex;
using Bilevel.Verification;

namespace Bilevel.Solving;

/// <summary>One solve from end to end: model, KKT system, complementarity program, search, verified result.</summary>
internal sealed class Session(Model model, SolveOptions options, Engines engines, CancellationToken cancellation = default)
{
    /// <summary>The techniques that a benchmark switches off.</summary>
    public Lever Off { get; init; }

    private Deadline Deadline => engines.Deadline;

    public Result Run()
    {
        OptionRules.Check(model, options);
        try
        {
            Deadline.ThrowIfPassed();
            bool presolve = options is { Method: Method.Dbd, Certificate: null } && (Off & Lever.Presolve) == 0;
            return Solve(new(model, options.Relax, presolve, Deadline));
        }
        catch (OperationCanceledException) when (Deadline.HasPassed)
        {
            Status status = options.Method == Method.BigM ? Status.Unproven : Status.Limit;
            return new() { Status = status, Explanation = WhyStopped(), Elapsed = Deadline.Elapsed };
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
        Certification? certification = options.Certificate is null ? null : new(model, options, engines, judge, cancellation);
        var incumbent = new Incumbent(program, options.Gap, (IPointJudge?)certification ?? judge);
        ISearch search = options.Method switch
        {
            Method.Classic =>
                new ClassicSearch(program, incumbent, engines, new(kkt, model.Leader.Sign), options.Classic ?? new()),
            Method.BigM => new BigMSearch(kkt, program, incumbent, engines, options.Gap),
            _ when certification is not null =>
                new TreeSearch(program, incumbent, engines, options.Threads) { Log = certification.Log, LiftsBound = true, Scouts = true },
            _ => new Race(program, incumbent, engines, options.Threads, Off),
        };
        var reporter = new Reporter(model, program, incumbent, judge, search, Deadline, options.OnProgress);
        if (options.Start is not null
            && !StartingPoint.Complete(model, options.Start, program, incumbent, engines)
            && !Deadline.HasPassed)
        {
            options.OnWarning?.Invoke(StartingPoint.Failure);
        }

        Action? onStep = reporter.StepHook(isEveryStep: options.Method == Method.Classic);
        Status status = certification?.Search((TreeSearch)search, onStep) ?? search.Run(onStep);
        var answer = new Answer(status, judge.Best is Point best ? new(model, best) : null, reporter.Bound);
        return Conclude(certification?.Certify(answer, kkt, (TreeSearch)search) ?? answer, kkt, judge, search);
    }

    private Result Conclude(Answer answer, KktSystem kkt, Judge judge, ISearch search)
    {
        // A proof may outlast the time limit, and its answer must not be lost to the diagnosis.
        Engines diagnosing = engines with { Budget = 0, Deadline = answer.IsCertified ? new(null, cancellation) : Deadline };
        Infeasibility? kind = answer.Status == Status.Infeasible ? InfeasibilityDiagnosis.Of(model, kkt, diagnosing) : null;
        return new()
        {
            Status = answer.Status,
            Solution = answer.Solution,
            Bound = answer.Bound,
            IsCertified = answer.IsCertified,
            ExactObjective = answer.ExactObjective,
            ExactBound = answer.ExactBound,
            Infeasibility = kind,
            Explanation = answer.Explanation ?? Explain(answer.Status, kind, judge, search),
            Iterations = search.Iterations,
            Elapsed = Deadline.Elapsed,
        };
    }

    public string? Explain(Status status, Infeasibility? kind, Judge judge, ISearch search) => (status, kind) switch
    {
        (Status.Optimal, _) => null,
        (_, Infeasibility.Constraints) => "The rows and bounds have no point in common, whatever the followers want.",
        (_, Infeasibility.FollowerUnbounded) => "A follower has no optimum: wherever the rows hold, it can improve without end.",
        (Status.Infeasible, _) =>
            "No choice of the leader has an optimal reply that meets the leader's own rows and integrality.",
        (Status.Unbounded, _) => "From this feasible point the leader's objective improves without end.",
        (Status.Limit, _) => WhyStopped(),
        _ when search is BigMSearch baseline =>
            $"{baseline.Outcome}. That proves nothing about the model: "
            + $"M = {Verifier.Text(options.BigM ?? 0)} may cut off better points.",
        _ => $"Rounding errors left part of the search undecided. {judge.LastFault}".TrimEnd()
            + " Units that bring the model's numbers closer together may help.",
    };

    private string WhyStopped() => Deadline.IsCancelled ? "The solve was interrupted." : "The time limit was reached.";
}
