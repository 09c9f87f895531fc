using Bilevel.Modeling;

namespace Bilevel.Reformulation;

/// <summary>
/// States what a <see cref="KktSystem"/> does not take as a model that it does take. Each step is exact and needs no bound, so
/// the search and all its techniques apply as they are.
/// </summary>
internal sealed class Restatement
{
    /// <exception cref="ModelException">A product is of no kind that can be restated.</exception>
    public Restatement(Model model, Relaxation relax, bool isPessimistic, Deadline deadline)
    {
        Draft = new(model, relax);
        DefinedObjectives.Substitute(Draft, isPessimistic);
        if (isPessimistic)
        {
            new Pessimism(Draft).Restate();
        }

        List<Term[]> payments = QuadraticFollowers.Payments(Draft);
        int before = Draft.Variables.Count;
        QuadraticFollowers.Restate(Draft, deadline);
        Switches.Restate(Draft);
        KeepsTies = Draft.Variables.Count == before && !isPessimistic;
        Switches.RestateEitherOr(Draft);
        Tangents = Tangents.For(Draft, payments, deadline);
        KeepsTies &= Tangents is null;
    }

    public Draft Draft { get; }

    /// <summary>Null unless the leader's objective is quadratic.</summary>
    public Tangents? Tangents { get; }

    /// <summary>Whether fixing the new leader leaves the followers the same ties as fixing the old one.</summary>
    public bool KeepsTies { get; }

    /// <summary>Only sees that the followers can be restated.</summary>
    /// <exception cref="ModelException">One cannot.</exception>
    public static void CheckFollowers(Model model, Relaxation relax, Deadline deadline)
    {
        var draft = new Draft(model, relax);
        DefinedObjectives.Substitute(draft);
        QuadraticFollowers.Restate(draft, deadline);
        Switches.Restate(draft);
    }

    public static bool IsNeeded(Model model) =>
        ModelRules.NonlinearityOf(model) is not null || HasSquare(model.Leader.ObjectiveTerms)
        || model.Leader.Rows.Any(row => row.Body.Products.Length > 0 && row.Lower == row.Upper
            && (HasSquare(row.Body) || row is { Lower: 0, Body: { Linear: [], Products.Length: 1 } }));

    private static bool HasSquare(Polynomial sum) => Array.Exists(sum.Products, term => term.First == term.Second);
}
