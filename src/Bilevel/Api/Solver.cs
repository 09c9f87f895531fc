using Bilevel.Api;

namespace Bilevel;

/// <summary>Solves models. Any number of solves may run at once.</summary>
public static class Solver
{
    /// <summary>Solves a model to proved optimality, infeasibility or unboundedness, unless it is stopped first.</summary>
    /// <param name="model">The model, which must not change during the solve.</param>
    /// <param name="options">How to solve; null for the defaults.</param>
    /// <param name="cancellationToken">Stops the solve, which then returns what it has as <see cref="Status.Limit"/>.</param>
    /// <exception cref="ModelException">A product has no linear form, or the options do not suit the model.</exception>
    public static Result Solve(Model model, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= new();
        return new Session(model, options, Session.LimitsOf(options, cancellationToken)).Run();
    }
}
