using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using Bilevel.Proofs.Checking;
using Bilevel.Reformulation;
using Bilevel.Search;
using Bilevel.Simplex;

namespace Bilevel.Proofs;

/// <summary>What a search found. All of it is advice: if it is wrong, the proof takes longer and says what is true.</summary>
/// <param name="Log">Its cuts and its tree.</param>
/// <param name="Point">Its best point, by quantity of the KKT system.</param>
/// <param name="Ray">The direction in which that point improves without end.</param>
/// <param name="StoppedAt">If it was stopped, the bound that it had reached, in the program's units.</param>
internal sealed record Findings(SearchLog Log, double[]? Point, double[]? Ray, double? StoppedAt);

/// <summary>Turns a search into an exact proof: first the point, then the outline of the cuts, then their multipliers.</summary>
/// <param name="model">The model.</param>
/// <param name="options">The relaxation, the gap and the threads.</param>
/// <param name="engines">The search's engines. Their time limit only ends further branching.</param>
/// <param name="cancellation">Abandons the proof.</param>
internal sealed class Prover(Model model, SolveOptions options, Engines engines, CancellationToken cancellation)
{
    // A search that ended just within its time limit still gets its last mistakes mended.
    private const int BranchingsPastTimeLimit = 1000;
    private const int LeavesPerThread = 64;

    private readonly Engines unhurried = engines with { Deadline = new(null, cancellation), Budget = 0 };
    private int lateBranchings;

    /// <exception cref="RejectionException">Products that cancelled in floating point do not cancel exactly.</exception>
    /// <exception cref="OperationCanceledException">The proof was abandoned.</exception>
    public Proof Prove(KktSystem kkt, ComplementarityProgram program, Findings findings)
    {
        var conditions = new Conditions(model, options.Relax);
        var goal = new Goal(conditions, Exact.Of(options.Gap));
        if (new Box(conditions, []).IsEmpty)
        {
            return new(conditions, [], goal, [new([], new Crossing())]);
        }

        var translation = new Translation(kkt, program, conditions, cancellation);
        var rounded = new RoundedProgram(conditions, unhurried.Deadline);
        using var closer = new Closer(rounded, goal, unhurried, cancellation);
        MakePointExact(findings, translation, closer);
        if (goal.Ray is not null || findings.StoppedAt is double.NegativeInfinity)
        {
            return new(conditions, translation.Lines, goal, steps: []);
        }

        if (findings.StoppedAt is double reached)
        {
            double bound = program.Unscale(reached);
            goal.Ceiling = RoundDown(bound, rounded.ErrorOf(bound));
        }

        var outline = new Outline(findings.Log, new(program), translation, closer);
        outline.Trace(isStopped: findings.StoppedAt is not null, cancellation);
        foreach (Step leaf in CloseEasyLeaves(outline.Leaves, rounded, goal))
        {
            leaf.Become(closer.Close(leaf.Premises, MayBranch));
        }

        List<Step> steps = goal.Ray is null ? Trimming.Apply(outline.Root, conditions, cancellation) : [];
        return new(conditions, translation.Lines, goal, steps);
    }

    // A short decimal that is below the value by more than its error.
    private static Rational RoundDown(double value, double error)
    {
        Rational grain = Rational.Power(10, (int)Math.Ceiling(Math.Log10(error)));
        return (Rational.Floor(Rational.FromDouble(value) / grain) - 1) * grain;
    }

    // Closing the piece that the point lies in finds that piece's optimum or ray. The cut itself is of no use.
    private void MakePointExact(Findings findings, Translation translation, Closer closer)
    {
        if (findings.Point is double[] point)
        {
            Premise[] sides = translation.SidesAt(point, findings.Ray);
            closer.Close([.. sides, .. translation.IntegersAt(point)], MayBranch);
            if (findings.Ray is not null)
            {
                closer.Close(sides, MayBranch);
            }
        }
    }

    // Returns the others, most promising first, since a better point among them eases the rest.
    private IEnumerable<Step> CloseEasyLeaves(List<Step> leaves, RoundedProgram rounded, Goal goal)
    {
        double[] estimates = new double[leaves.Count];
        int threads = Math.Clamp(leaves.Count / LeavesPerThread, 1, options.Threads);
        try
        {
            Parallel.For(0, threads, thread =>
            {
                using var closer = new Closer(rounded, goal, unhurried, cancellation);
                for (int index = thread; index < leaves.Count; index += threads)
                {
                    if (closer.TryQuickly(leaves[index].Premises, out estimates[index]) is Step step)
                    {
                        leaves[index].Become(step);
                    }
                }
            });
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }

        return from leaf in leaves.Index() where leaf.Item.Reason is null orderby estimates[leaf.Index] select leaf.Item;
    }

    // Branching on an integer without bounds need never end, and each level takes stack.
    private bool MayBranch() =>
        RuntimeHelpers.TryEnsureSufficientExecutionStack()
            && (!engines.Deadline.HasPassed || ++lateBranchings <= BranchingsPastTimeLimit);
}
