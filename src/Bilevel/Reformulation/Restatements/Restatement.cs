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

        Convexity.CheckFollowers(Draft, deadline);
        Switches.Restate(Draft);
        Switches.RestateEitherOr(Draft);
        Squares = Convexity.TakeSquares(Draft, deadline);
    }

    public Draft Draft { get; }

    /// <summary>What the leader's objective, as one to minimise, holds beside that of the draft.</summary>
    public Square[] Squares { get; }

    /// <summary>Only sees that the followers can be restated.</summary>
    /// <exception cref="ModelException">One cannot.</exception>
    public static void CheckFollowers(Model model, Relaxation relax, Deadline deadline)
    {
        var draft = new Draft(model, relax);
        DefinedObjectives.Substitute(draft);
        Convexity.CheckFollowers(draft, deadline);
        Switches.Restate(draft);
    }

    public static bool IsNeeded(Model model) =>
        MethodRules.NonlinearityOf(model) is not null || MethodRules.CurveOfLeader(model) is not null;
}
