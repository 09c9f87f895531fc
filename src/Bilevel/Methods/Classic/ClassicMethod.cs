using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// The flow chart of Mohammadi, Hesamzadeh, Gabriel and Khastieva (arXiv 2203.06069), with the corrections that
/// docs/method.md lists. Step 1 solves the subproblem SP for a complete choice u and gives a cut. Step 2 solves the master MP
/// for the next choice and the lower bound. Step 3 stops once the bounds meet.
/// </summary>
internal sealed class ClassicMethod(Problem problem, ClassicOptions options) : IMethod
{
    public double Bound { get; private set; } = double.NegativeInfinity;

    public long Iterations { get; private set; }

    public bool ReportsEveryStep => true;

    public Status Run(Action? onStep)
    {
        var (program, incumbent, limits) = (problem.Program, problem.Incumbent, problem.Limits);
        var notation = new Notation(problem.Kkt, problem.Model.Leader.Sign);
        var choices = new Choices(program);
        var master = new ClassicMaster(choices, limits.Bytes, limits.Deadline);
        using var subproblem = new ClassicSubproblem(choices, incumbent, limits with { Bytes = 0 }, options.ShortenCuts);
        try
        {
            for (Literal[]? choice = master.Solve(notation.FirstChoice(options)); choice is not null;)
            {
                // Step 1. Where SP is infeasible, the primal is infeasible or unbounded; the subproblem tells which.
                Iterations++;
                ValuedCut? cut = subproblem.Solve(choice);
                if (cut is null)
                {
                    options.OnTrace?.Invoke(notation.Describe(Iterations, choice, incumbent.IsUnbounded));
                    return incumbent.IsUnbounded ? Status.Unbounded : Status.Unproven;
                }

                // Step 2.
                master.Add(cut);
                Literal[]? next = master.Solve(notation.Zeros);
                Bound = Math.Min(master.Value, incumbent.Value);
                options.OnTrace?.Invoke(
                    notation.Describe(Iterations, choice, cut, program.Unscale, (Bound, incumbent.Value)));
                onStep?.Invoke();

                // Step 3. MP's value leaves V_0 only for the least V_k, which is the upper bound but for rounding.
                choice = Bound >= incumbent.Cutoff || incumbent.IsReachedBy(Bound) ? null : next;
                if (choice is not null && cut.Value <= master.Value)
                {
                    // Rounding keeps the bounds apart, and the cut excludes nothing, so the same choice would come for ever.
                    return Status.Unproven;
                }
            }

            return double.IsFinite(incumbent.Value) ? Status.Optimal : Status.Infeasible;
        }
        catch (OperationCanceledException) when (limits.Deadline.HasPassed)
        {
            return Status.Limit;
        }
    }
}

/// <summary>
/// "These literals together give at least this value." From an extreme point of SP the literals are the paper's sets Omega
/// and Omega' and the value is its V; from an extreme ray they are Psi and Psi', and the value is infinite.
/// </summary>
internal sealed record ValuedCut(Literal[] Literals, double Value)
{
    /// <summary>Whether SP was unbounded. It stays so when shortening trades a ray for a point that is no improvement.</summary>
    public bool IsFromRay { get; init; } = double.IsPositiveInfinity(Value);
}
