using Bilevel.Proofs.Checking;
using Bilevel.Search;

namespace Bilevel.Proofs;

/// <summary>
/// Finds the cuts that a proof needs, and how they follow from each other.
/// <para>
/// The decisions on the way to a node of the tree are a cut too: it follows from the two nodes below, or for a leaf from the
/// logged cuts. With these after the log, the root's cut without literals comes last. Going backwards from it, propagation
/// tells which earlier cuts each needed one rests on. What is left are the <see cref="Leaves"/>.
/// </para>
/// </summary>
internal sealed class ProofOutline
{
    private readonly Translation translation;
    private readonly LeafProver leafProver;
    private readonly List<LoggedNogood> cuts;
    private readonly Step?[] steps;
    private readonly Propagator propagator;

    /// <param name="log">The log, which is used up.</param>
    /// <param name="choices">What its literals stand for.</param>
    /// <param name="translation">The same in the checker's terms.</param>
    /// <param name="leafProver">For the cuts that propagation does not give.</param>
    public ProofOutline(SearchLog log, Choices choices, Translation translation, LeafProver leafProver)
    {
        (this.translation, this.leafProver, cuts) = (translation, leafProver, log.Nogoods);
        cuts.InsertRange(0, choices.Contradictions().Select(cut => new LoggedNogood(cut.Literals, IsLearnt: false)));
        cuts.AddRange(Paths(log.Root).Reverse().Select(path => new LoggedNogood(path, IsLearnt: true)));
        steps = new Step?[cuts.Count];
        propagator = new(cuts.ConvertAll(cut => cut.Literals), choices);
        Root = Need(cuts.Count - 1);
    }

    public Step Root { get; }

    /// <summary>The needed cuts that have no reason yet. Their evidence or linear programs should give one.</summary>
    public List<(Step Step, Evidence? Evidence)> Leaves { get; } = [];

    /// <param name="isStopped">
    /// Whether less is to be proved than the search aimed at, so that one LP may do for a whole subtree.
    /// </param>
    /// <param name="deadline">When to give up.</param>
    public void Trace(bool isStopped, Deadline deadline)
    {
        for (int index = cuts.Count - 1; index >= 0; index--)
        {
            deadline.ThrowIfPassed();
            if (steps[index] is not Step step)
            {
                continue;
            }

            if (!cuts[index].IsLearnt)
            {
                Leaves.Add((step, cuts[index].Evidence));
            }
            else if (isStopped && leafProver.TryQuickly(step.Premises, out _) is Step direct)
            {
                step.Become(direct);
            }
            else
            {
                var (last, literals) =
                    propagator.Refute(index) is int conflict ? (Need(conflict), cuts[conflict].Literals) : OpenEnd();
                step.Reason = new Chaining([.. propagator.Explain(literals).Select(Need), last]);
            }
        }
    }

    // Each node's decisions before those of the nodes below it.
    private static IEnumerable<Literal[]> Paths(Branch root)
    {
        Stack<(Branch Node, Literal[] Path)> open = new([(root, [])]);
        while (open.TryPop(out var next))
        {
            yield return next.Path;
            if (next.Node.Decision is Literal decision)
            {
                open.Push((next.Node.Taken!, With(next.Path, decision)));
                open.Push((next.Node.Other!, With(next.Path, decision.Negation)));
            }
        }
    }

    // Of two bounds on the same side of one choice, the tighter says all.
    private static Literal[] With(Literal[] path, Literal decision) =>
        Array.Exists(path, literal => literal.Code == decision.Code && literal.Value >= decision.Value)
            ? [.. path]
            : [.. Array.FindAll(path, literal => literal.Code != decision.Code), decision];

    private Step Need(int index)
    {
        propagator.Prefer(index);
        return steps[index] ??= new(Array.ConvertAll(cuts[index].Literals, translation.PremiseOf));
    }

    // Propagation has ended without a contradiction, so the literals that it reached must be a cut of their own.
    private (Step, Literal[]) OpenEnd()
    {
        Literal[] literals = propagator.Literals;
        Premise[] premises = Array.ConvertAll(literals, translation.PremiseOf);
        Step? step = leafProver.TryQuickly(premises, out _);
        if (step is null)
        {
            Leaves.Add((step = new(premises), null));
        }

        return (step, [.. literals.Where((_, k) => step.Premises.Contains(premises[k]))]);
    }
}
