using Bilevel.Lp;
using Bilevel.Methods;
using Bilevel.Modeling;
using Bilevel.Proofs;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Api;

/// <summary>One solve from end to end: model, KKT system, complementarity program, method, verified result.</summary>
internal sealed class Session(Model model, SolveOptions options, Limits limits)
{
    /// <summary>The techniques that a test or a benchmark switches off.</summary>
    public Technique Off { get; init; }

    /// <summary>The engine that a test or a benchmark asks for.</summary>
    public EngineKind? Engine { get; init; }

    public static Limits LimitsOf(SolveOptions options, CancellationToken cancellation) =>
        new(new(options.TimeLimit, cancellation), (long)options.MemoryLimit << 20);

    /// <summary>Completes the user's start to a point, if there is one, and warns if it is of no use.</summary>
    /// <exception cref="ModelException">A name is not the model's, or a value is not finite.</exception>
    public static void OfferStart(Problem problem, SolveOptions options)
    {
        if (options.Start is null)
        {
            return;
        }

        // The followers' values are theirs to choose. A variable's quantity has the variable's index.
        Dictionary<int, double> fixings = [];
        var claim = new ClaimedPoint(options.Start);
        foreach (var (name, value) in claim.Values)
        {
            if (claim.VariableOf(name, problem.Model) is { Level.IsLeader: true } variable)
            {
                fixings[variable.Index] = value;
            }
        }

        problem.Complete(fixings, problem.Limits.Deadline);
        if (problem.Incumbent.Best is null && !problem.Limits.Deadline.HasPassed)
        {
            options.OnWarning?.Invoke("The start could not be completed to a feasible point, and is not used.");
        }
    }

    public Result Run()
    {
        OptionRules.Check(model, options);
        return UntilStopped(SolveInAnyForm);
    }

    private Result SolveInAnyForm()
    {
        if (options.Pessimistic && PessimisticSession.For(model, options, limits.Deadline, SolveInner) is { } priced)
        {
            return priced.Run();
        }

        return options is { Method: Method.Dbd, Certificate: null } && (options.Pessimistic || Restatement.IsNeeded(model))
            ? new RestatedSession(model, options, limits.Deadline, SolveInner).Run()
            : Solve(weighsTies: true);
    }

    private Result SolveInner(Model restated, SolveOptions inner, Deadline deadline, Point? known)
    {
        var session = new Session(restated, inner, limits with { Deadline = deadline }) { Off = Off, Engine = Engine };
        return session.UntilStopped(() => session.Solve(weighsTies: false, known));
    }

    private Result UntilStopped(Func<Result> solve)
    {
        Deadline deadline = limits.Deadline;
        try
        {
            deadline.ThrowIfPassed();
            return solve();
        }
        catch (OperationCanceledException) when (deadline.HasPassed)
        {
            Status status = options.Method == Method.BigM ? Status.Unproven : Status.Limit;
            return new() { Status = status, Explanation = Answer.WhyStopped(deadline), Elapsed = deadline.Elapsed };
        }
    }

    private Problem Prepare()
    {
        bool presolve = options is { Method: Method.Dbd, Certificate: null } && (Off & Technique.Presolve) == 0;
        var kkt = new KktSystem(model, options.Relax, presolve, limits.Deadline);
        if (Array.Find(kkt.HeldPotentials, own => !own.IsExact) is { Reference.Name: string name })
        {
            options.OnWarning?.Invoke(
                $"Moving '{name}' together with other free variables changes their rows only by rounding, which is taken for "
                + "no change. It is held at 0. To say so in the model, fix one of them, as the angle of a reference bus.");
        }

        if (options.BigM is double bigM)
        {
            BigMForm.Apply(kkt, bigM);
        }

        var problem = new Problem(model, options.Relax, kkt, options.Gap, limits);
        Array.ForEach(problem.Program.Blocks, block => block.Program.Engine = Engine);
        return problem;
    }

    private Result Solve(bool weighsTies, Point? known = null)
    {
        Problem problem = Prepare();
        IMethod method = options switch
        {
            { Method: Method.Classic } => new ClassicMethod(problem, options.Classic ?? new()),
            { BigM: double bigM } => new BigMMethod(problem, bigM),
            { Certificate: string path } => new CertifiedMethod(problem, path, options.Threads),
            _ => new Portfolio(problem, options.Threads, Off),
        };
        Reporter? reporter = options.OnProgress is null ? null : new(problem, method, options.OnProgress);
        problem.Incumbent.Improved = reporter is null ? null : reporter.Report;
        if (known is not null)
        {
            problem.Offer(known);
        }

        OfferStart(problem, options);
        return Conclusion.Of(problem, method, method.Run(reporter is null ? null : reporter.ReportIfDue), weighsTies: weighsTies);
    }
}
