using Bilevel.Api;
using Bilevel.Distributed;
using Bilevel.Methods;
using Bilevel.Modeling;

namespace Bilevel;

/// <summary>
/// Solves one model in many processes that share nothing but a folder: one call splits the search into disjoint parts, any
/// number of processes search them, and one call merges what they found. All calls need the same model,
/// <see cref="SolveOptions.Relax"/> and <see cref="SolveOptions.Gap"/>. Any of them takes up the folder of an earlier release:
/// it keeps the best point, and splits again if that release's parts cannot be used.
/// </summary>
public static class SplitSolver
{
    /// <summary>Splits the search, unless the folder already holds its parts. The time limit does not apply.</summary>
    /// <param name="model">The model.</param>
    /// <param name="folder">The shared folder, which is created if need be.</param>
    /// <param name="parts">How many parts to aim for. A model that is solved on the way has none.</param>
    /// <param name="options">How to solve; null for the defaults.</param>
    /// <param name="cancellationToken">Stops the splitting.</param>
    /// <returns>The numbers of the parts that are still to be searched, the most promising first.</returns>
    /// <exception cref="ModelException">The model cannot be solved so, or the folder belongs to another search.</exception>
    /// <exception cref="OperationCanceledException">The splitting was stopped.</exception>
    public static IReadOnlyList<int> Split(
        Model model, string folder, int parts, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(parts);
        options = (options ?? new()) with { TimeLimit = null };
        SplitSession session = Open(model, folder, options, cancellationToken);
        Session.OfferStart(session.Problem, options);
        return session.Split(parts);
    }

    /// <summary>
    /// Searches parts one after another, and saves what is known of each, also when it is stopped. Then it takes over branches
    /// from the calls that are still searching in this folder, until none is.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="folder">The shared folder.</param>
    /// <param name="parts">Numbers that <see cref="Split"/> gave. The next is only asked for when the last is done.</param>
    /// <param name="options">How to solve; null for the defaults. The time limit is for the whole call.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    /// <exception cref="ModelException">The folder does not hold the parts of this search.</exception>
    public static void Search(
        Model model,
        string folder,
        IEnumerable<int> parts,
        SolveOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(parts);
        try
        {
            Open(model, folder, options ?? new(), cancellationToken).Search(parts, new());
        }
        catch (OperationCanceledException)
        {
            // Stopped outside a part, so there is nothing to save.
        }
    }

    /// <summary>
    /// The answer so far, with its point verified again. While a part is missing it is <see cref="Status.Limit"/> with a true
    /// bound, unless the model was found unbounded. The time limit does not apply.
    /// </summary>
    /// <exception cref="ModelException">The folder does not hold the parts of this search.</exception>
    public static Result Merge(Model model, string folder, SolveOptions? options = null)
    {
        SplitSession session = Open(model, folder, (options ?? new()) with { TimeLimit = null }, CancellationToken.None);
        MergedSearch merged = session.Merge();
        Result result = Conclusion.Of(session.Problem, merged, merged.Run(onStep: null), merged.Elapsed);
        options?.OnProgress?.Invoke(new(result.Objective, result.Bound, result.Iterations, result.Elapsed));
        return result;
    }

    internal static SplitSession Open(Model model, string folder, SolveOptions options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentException.ThrowIfNullOrEmpty(folder);
        OptionRules.Check(model, options);
        if (options.Method != Method.Dbd)
        {
            throw new ModelException("Only the default method can be split into parts.", "Leave out SolveOptions.Method.");
        }

        if (options.Certificate is not null)
        {
            throw new ModelException(
                "A split search writes no certificate.", "Leave out SolveOptions.Certificate, or do not split.");
        }

        MethodRules.RequireLinearFollowers(model, "A split search");
        if (options.Pessimistic)
        {
            throw new ModelException("A split search is only for optimistic solves.", "Leave out SolveOptions.Pessimistic.");
        }

        Limits limits = Session.LimitsOf(options, cancellation);
        return new(Problem.Presolved(model, options.Relax, options.Gap, limits), folder, options.Threads);
    }
}
