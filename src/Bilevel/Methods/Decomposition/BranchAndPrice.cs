using Bilevel.Lp;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Solves a program that falls into parts, by branching on the <see cref="PricedRelaxation"/> of all of them (Barnhart et al.
/// 1998). No more parts are mixed than there are linking rows, so the root's gap shrinks as the model grows. A decision is a
/// literal of the whole program, and binds the one part that has its pair, or all that have its integer.
/// <para>
/// A list only bounds a follower's tied replies, so a leaf may keep a bound that no point meets. Once that is the least bound,
/// or the memory is full, the search starts over with trees in place of the lists.
/// </para>
/// </summary>
internal sealed class BranchAndPrice : IContender
{
    // A dive goes on while its bound is within this share of the way from the least open bound to the cutoff.
    private const double Reach = 0.5;

    // Each copy of a shared column has a price. More of them settle only if they are of a few continuous columns.
    private const int MostCopies = 64;
    private const int FewColumns = 16;

    // Of the budgets' prices on one path. Their ranges could be split without end, and the pairs finish the work anyway.
    private const int MostSplits = 5;

    // The root mostly brings the best point too, which local search would only approach.
    private const double RootShare = 3;

    private const int BytesPerNode = 200;

    private readonly Problem problem;
    private readonly Links links;
    private readonly Limits limits;
    private readonly int threads;
    private readonly PriorityQueue<PricedNode, double> open = new();
    private PartBuilder builder;
    private PricedRelaxation? relaxation;
    private PieceSolver? pieces;
    private PricedNode? current = new(null, default);

    // The least bound of the closed nodes.
    private double closed = double.PositiveInfinity;

    // The best that has been proved for all nodes together.
    private double least = double.NegativeInfinity;
    private long earlierIterations;
    private bool hasSolvedRoot;

    private BranchAndPrice(Problem problem, PartLayout layout, Limits limits, int threads, bool mayList)
    {
        (this.problem, this.limits, this.threads, links) = (problem, limits, threads, new(layout, problem.Program));
        builder = new(problem.Kkt, links, limits, threads, mayList);
    }

    public double Bound => Math.Min(problem.Incumbent.Value, (least / problem.Program.Unit) + problem.Program.Offset);

    public long Iterations => earlierIterations + builder.Iterations;

    public double LeastShare => !MayLead ? 1 : hasSolvedRoot ? 0 : RootShare;

    /// <summary>A small model of one family has nothing to add up, so the trees may finish first whatever their bound.</summary>
    public bool MayLead =>
        links.Layout.Families.Count > 1 || Array.Exists(problem.Program.Blocks, block => Engines.IsLarge(block.Program));

    private double OpenBound =>
        Math.Min(current?.Bound ?? double.PositiveInfinity, open.Count > 0 ? open.Peek().Bound : double.PositiveInfinity);

    private bool IsFull => builder.Bytes + ((BytesPerNode + (8L * builder.Rest.Count)) * open.Count) > limits.Bytes;

    private double Cutoff => InParts(problem.Incumbent.Cutoff);

    /// <summary>Null if the program has no parts, or if they share too much.</summary>
    public static BranchAndPrice? For(Problem problem, Limits limits, int threads, Technique off) =>
        PartFinder.Find(problem.Kkt, MostCopies, FewColumns, limits.Deadline) is PartLayout layout
            ? new(problem, layout, limits, threads, mayList: (off & Technique.ListedParts) == 0 && layout.Budgets.Count == 0)
            : null;

    public Status TakeTurn(Action? onStep)
    {
        Incumbent incumbent = problem.Incumbent;
        while (current is not null && !limits.Meter.IsTurnOver && !incumbent.IsUnbounded && !IsClosed())
        {
            onStep?.Invoke();
            if (!builder.IsDone)
            {
                builder.Step();
                continue;
            }

            Step(current, () => Publish(onStep));
            Publish(null);
            if (closed <= OpenBound && !IsClosed() && builder.HasLists)
            {
                StartOverWithTrees();
            }
        }

        if (IsFull && builder.HasLists && !IsClosed())
        {
            StartOverWithTrees();
        }

        return incumbent.IsUnbounded ? Status.Unbounded
            : IsClosed() ? incumbent.Best is null ? Status.Infeasible : Status.Optimal
            : current is null || IsFull ? Status.Unproven
            : Status.Limit;
    }

    public void Dispose()
    {
        builder.Dispose();
        pieces?.Dispose();
    }

    private bool IsClosed() => Bound >= problem.Incumbent.Cutoff || problem.Incumbent.IsReachedBy(Bound);

    private double InParts(double value) => problem.Program.Unscale(value - problem.Program.Offset);

    private void Publish(Action? onStep)
    {
        least = Math.Max(least, Math.Min(closed, OpenBound));
        onStep?.Invoke();
    }

    private void Step(PricedNode node, Action onRound)
    {
        relaxation ??= new(new(links, builder.Parts, builder.Rest, threads), limits);
        double tolerance = double.IsFinite(Cutoff) ? (InParts(problem.Incumbent.Value) - Cutoff) / 4 : 0;
        Ending ending = node.Bound >= Cutoff ? Ending.CutOff : relaxation.Solve(node, Cutoff, tolerance, onRound);
        hasSolvedRoot |= ending != Ending.Paused;
        if (ending == Ending.Solved && Choose(node, relaxation.Mixture) is Disagreement found)
        {
            if (found.CanBeMended)
            {
                Improves(relaxation.Mixture);
            }

            PricedNode taken = new(node, found.Decision), other = new(node, found.Decision.Negation);
            open.Enqueue(other, other.Bound);
            double best = open.Peek().Bound;
            current = taken.Bound <= best + (Reach * (Cutoff - best)) ? taken : open.EnqueueDequeue(taken, taken.Bound);
        }
        else if (ending == Ending.Paused || (ending == Ending.Solved && Improves(relaxation.Mixture)))
        {
            // A bound that was too rough to close the node at its point is raised by another solve.
            return;
        }
        else
        {
            closed = Math.Min(closed, node.Bound);
            current = open.Count > 0 ? open.Dequeue() : null;
        }
    }

    private Disagreement? Choose(PricedNode node, Mixture mixture) =>
        mixture.SplitPrice() is Literal split && node.Decisions().Count(made => made.Choice >= links.FirstPrice) < MostSplits
            ? new(split, Gap: 0)
            : mixture.Choose();

    private bool Improves(Mixture point)
    {
        double before = problem.Incumbent.Value;
        pieces ??= new(problem.Program, problem.Incumbent, limits);
        pieces.Offer(point.Choice(pieces.Choices));
        return problem.Incumbent.Value < before;
    }

    private void StartOverWithTrees()
    {
        earlierIterations = Iterations;
        builder.Dispose();
        builder = new(problem.Kkt, links, limits, threads, mayList: false);
        (relaxation, current, closed, hasSolvedRoot) = (null, new(null, default), double.PositiveInfinity, false);
        open.Clear();
    }
}
