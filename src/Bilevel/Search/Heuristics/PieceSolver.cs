using Bilevel.Reformulation;

namespace Bilevel.Search;

/// <summary>Solves the linear program that a complete choice leaves, and offers its optimum. Its engines stay warm.</summary>
internal sealed class PieceSolver : IDisposable
{
    private readonly Trail trail;
    private readonly Subproblem subproblem;
    private readonly Incumbent incumbent;

    public PieceSolver(ComplementarityProgram program, Incumbent incumbent, Limits limits)
    {
        (Choices, this.incumbent) = (new(program), incumbent);
        trail = new(Choices.InitialValues());
        subproblem = new(Choices, trail, limits with { Bytes = 0 });
    }

    public Choices Choices { get; }

    public void Offer(IEnumerable<Literal> choice)
    {
        trail.Backtrack(0);
        subproblem.Retract();
        trail.OpenLevel();
        foreach (Literal literal in choice.Where(literal => !trail.IsTrue(literal)))
        {
            trail.Add(literal, reason: null);
        }

        Nogood? nogood = subproblem.SolvePrimal(incumbent.Value) ?? subproblem.SolveDual();
        while (nogood is null
            && incumbent.Weigh(new(Choices.Program, subproblem.Blocks), double.PositiveInfinity, out _) is [_, ..] doubts)
        {
            nogood = subproblem.SolveExactly(doubts);
        }
    }

    public void Dispose() => subproblem.Dispose();
}
