using System.Runtime.CompilerServices;
using Bilevel.Methods;
using Bilevel.Proofs.Checking;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Proofs;

/// <summary>
/// Turns a search into an exact proof: first the point, then the outline of the cuts, then their multipliers. All that the
/// search found is advice: if it is wrong, the proof takes longer and says what is true. A step that passes its deadline throws
/// <see cref="OperationCanceledException"/>.
/// </summary>
internal sealed class Prover
{
    private const int LeavesPerThread = 64;

    private readonly ComplementarityProgram program;
    private readonly Conditions conditions;
    private readonly ExactIncumbent incumbent;
    private readonly int threads;
    private readonly Limits limits;

    // Null if an integer has no whole number within its bounds, which is all the proof that it takes.
    private readonly (Translation Translation, RoundedProgram Rounded)? parts;

    /// <param name="problem">What was searched.</param>
    /// <param name="threads">The most threads.</param>
    /// <param name="limits">With the deadline for the point and the root, and the bytes for the multipliers.</param>
    /// <exception cref="RejectionException">Products that cancelled in floating point do not cancel exactly.</exception>
    public Prover(Problem problem, int threads, Limits limits)
    {
        (program, this.limits, this.threads) = (problem.Program, limits, threads);
        conditions = new(problem.Model, problem.Relax);
        incumbent = new(conditions, Exact.Of(problem.Gap));
        parts = conditions.HasEmptyInteger
            ? null
            : (new(problem.Kkt, program, conditions, limits.Deadline), new(conditions, limits.Deadline));
    }

    private Proof Crossed => new(conditions, [], incumbent, [new([], new Crossing())]);

    /// <summary>Finds the exact optimum or ray of the piece that a point of the search lies in.</summary>
    /// <param name="point">By quantity of the KKT system.</param>
    /// <param name="ray">The direction in which it improves without end, if any.</param>
    public void MakeExact(double[] point, double[]? ray)
    {
        if (parts is var (translation, _))
        {
            // The cuts themselves are of no use.
            using LeafProver leafProver = NewLeafProver(limits.Deadline, new(long.MaxValue));
            Premise[] sides = translation.SidesAt(point, ray);
            leafProver.Close([.. sides, .. translation.IntegersAt(point)], MayBranch);
            if (ray is not null)
            {
                leafProver.Close(sides, MayBranch);
            }
        }
    }

    /// <summary>
    /// The point, and the bound of the root's linear program: what there is room for if the tree's proof has none.
    /// </summary>
    public Proof ProveRoot()
    {
        if (parts is not var (translation, _))
        {
            return Crossed;
        }

        incumbent.Ceiling = Rational.PositiveInfinity;
        using LeafProver leafProver = NewLeafProver(limits.Deadline, new(long.MaxValue));
        Step root = leafProver.Close([], mayBranch: () => false);
        return new(conditions, translation.Lines, incumbent, incumbent.Ray is null ? [root] : []);
    }

    /// <param name="log">The search's nogoods and its tree, which are used up.</param>
    /// <param name="stoppedAt">If the search was stopped, the bound that it had reached, in the program's units.</param>
    /// <param name="deadline">When to give up.</param>
    /// <exception cref="InsufficientMemoryException">The multipliers take more than the budget.</exception>
    public Proof ProveTree(SearchLog log, double? stoppedAt, Deadline deadline)
    {
        if (parts is not var (translation, rounded))
        {
            return Crossed;
        }

        if (incumbent.Ray is not null || stoppedAt is double.NegativeInfinity)
        {
            return new(conditions, translation.Lines, incumbent, steps: []);
        }

        if (stoppedAt is double reached)
        {
            double bound = program.Unscale(reached);
            incumbent.Ceiling = RoundDown(bound, rounded.ErrorOf(bound));
        }

        var memory = new ProofMemory(limits.Bytes);
        using LeafProver leafProver = NewLeafProver(deadline, memory);
        var outline = new ProofOutline(log, new(program), translation, leafProver);
        outline.Trace(isStopped: stoppedAt is not null, deadline);
        foreach (Step leaf in CloseEasyLeaves(outline.Leaves, translation, () => NewLeafProver(deadline, memory)))
        {
            leaf.Become(leafProver.Close(leaf.Premises, MayBranch));
        }

        List<Step> steps = incumbent.Ray is null ? Trimming.Apply(outline.Root, conditions, deadline) : [];
        return new(conditions, translation.Lines, incumbent, steps);
    }

    // A short decimal that is below the value by more than its error.
    private static Rational RoundDown(double value, double error)
    {
        Rational grain = Rational.Power(10, (int)Math.Ceiling(Math.Log10(error)));
        return (Rational.Floor(Rational.FromDouble(value) / grain) - 1) * grain;
    }

    // Branching on an integer without bounds need never end, and each level takes stack.
    private static bool MayBranch() => RuntimeHelpers.TryEnsureSufficientExecutionStack();

    private LeafProver NewLeafProver(Deadline deadline, ProofMemory memory) =>
        new(parts!.Value.Rounded, incumbent, new(deadline), memory);

    // Returns the others, most promising first, since a better point among them eases the rest.
    private IEnumerable<Step> CloseEasyLeaves(
        List<(Step Step, Evidence? Evidence)> leaves, Translation translation, Func<LeafProver> newLeafProver)
    {
        double[] estimates = new double[leaves.Count];
        int count = Math.Clamp(leaves.Count / LeavesPerThread, 1, threads);
        Threads.ForEach(count, count, thread =>
        {
            using LeafProver leafProver = newLeafProver();
            for (int index = thread; index < leaves.Count; index += count)
            {
                var (leaf, evidence) = leaves[index];
                Step? step = evidence is not null && translation.EstimateOf(evidence) is Estimate logged
                    ? leafProver.TryMultipliers(leaf.Premises, logged)
                    : null;
                if ((step ?? leafProver.TryQuickly(leaf.Premises, out estimates[index])) is Step proved)
                {
                    leaf.Become(proved);
                }
            }
        });

        return from leaf in leaves.Index()
               where leaf.Item.Step.Reason is null
               orderby estimates[leaf.Index]
               select leaf.Item.Step;
    }
}
