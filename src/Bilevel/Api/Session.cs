using Bilevel.Lp;
using Bilevel.Methods;
using Bilevel.Proofs;
using Bilevel.Search;

namespace Bilevel.Api;

/// <summary>One solve from end to end: model, KKT system, complementarity program, search, verified result.</summary>
internal sealed class Session(Model model, SolveOptions options, Engines engines)
{
    /// <summary>The techniques that a benchmark switches off.</summary>
    public Technique Off { get; init; }

    private Deadline Deadline => engines.Deadline;

    public Result Run()
    {
        OptionRules.Check(model, options);
        try
        {
            Deadline.ThrowIfPassed();
            bool presolve = options is { Method: Method.Dbd, Certificate: null } && (Off & Technique.Presolve) == 0;
            return Solve(new(model, options, engines, presolve));
        }
        catch (OperationCanceledException) when (Deadline.HasPassed)
        {
            Status status = options.Method == Method.BigM ? Status.Unproven : Status.Limit;
            return new() { Status = status, Explanation = Problem.WhyStopped(Deadline), Elapsed = Deadline.Elapsed };
        }
    }

    private Result Solve(Problem problem)
    {
        var (kkt, program, judge) = (problem.Kkt, problem.Program, problem.Judge);
        CertifiedMethod? certification = options.Certificate is null ? null : new(model, options, engines, judge);
        var incumbent = new Incumbent(program, options.Gap, (IPointJudge?)certification ?? judge);
        IMethod search = options.Method switch
        {
            Method.Classic =>
                new ClassicMethod(program, incumbent, engines, new(kkt, model.Leader.Sign), options.Classic ?? new()),
            Method.BigM => new BigMMethod(kkt, program, incumbent, engines, options.Gap),

            // A proof is of one tree, which must have a bound to show if it is stopped.
            _ when certification is not null => new TreeSearch(program, incumbent, certification.ForSearch, options.Threads)
            {
                Log = certification.Log,
                LiftsBound = true,
                Scouts = true,
            },
            _ => new Portfolio(program, incumbent, engines, options.Threads, Off),
        };
        var reporter = new Reporter(model, program, incumbent, judge, search, Deadline, options.OnProgress);
        problem.Start(incumbent);
        Action? onStep = reporter.StepHook(isEveryStep: options.Method == Method.Classic);
        Status status = certification?.Search((TreeSearch)search, onStep) ?? search.Run(onStep);
        Answer answer = problem.AnswerWith(status, reporter.Bound);
        answer = certification?.Certify(answer, kkt, (TreeSearch)search) ?? answer;

        return problem.Conclude(answer, search);
    }
}
