using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Solves a program that falls into parts, by branching on the <see cref="PricedRelaxation"/> of all of them (Barnhart et al.
/// 1998). No more parts are mixed than there are linking rows, so the root's gap shrinks as the model grows. A decision is a
/// literal of the whole program, and binds the one part that has its pair, or all that have its integer.
/// <para>
/// A node is solved only as closely as its distance from the cutoff calls for. So when a better point shows that the root was
/// solved too roughly, the search starts again from there, rather than make up for it in each open node.
/// </para>
/// <para>
/// A list only bounds a follower's tied replies, so a leaf may keep a bound that no point meets. Once that is the least bound,
/// the search drops out.
/// </para>
/// </summary>
internal sealed class BranchAndPrice(Problem problem, Links links, Limits limits, int threads, bool mayList) : IDisposable
{
    // A dive goes on while its bound is within this share of the way from the least open bound to the cutoff.
    private const double Reach = 0.5;

    // Of the budgets' prices on one path. Their ranges could be split without end, and the pairs finish the work anyway.
    private const int MostSplits = 5;

    // A root was solved too roughly if it has left so many times the gap that it would now be allowed.
    private const double RestartFactor = 2;

    private const int BytesPerNode = 200;

    private readonly PriorityQueue<PricedNode, double> open = new();
    private readonly PartBuilder builder = new(problem.Kkt, links, limits, threads, mayList);
    private PricedRelaxation? relaxation;
    private PieceSolver? pieces;
    private PricedNode? current = new(null, default);

    // The root once it has been branched on, with the master's value there and the cutoff of that time.
    private (PricedNode Node, double Value, double Cutoff)? root;

    // The least bound of the closed nodes.
    private double closed = double.PositiveInfinity;

    // The best that has been proved for all nodes together.
    private double least = double.NegativeInfinity;

    public double Bound => Math.Min(problem.Incumbent.Value, (least / problem.Program.Unit) + problem.Program.Offset);

    public long Iterations => builder.Iterations;

    public long Bytes => builder.Bytes + ((BytesPerNode + (8L * builder.Rest.Count)) * open.Count);

    public bool HasLists => builder.HasLists;

    public bool HasSolvedRoot { get; private set; }

    /// <summary>Whether a dive has come to its end, which is mostly a point.</summary>
    public bool HasDived { get; private set; }

    private double OpenBound =>
        Math.Min(current?.Bound ?? double.PositiveInfinity, open.Count > 0 ? open.Peek().Bound : double.PositiveInfinity);

    private double Cutoff => InParts(problem.Incumbent.Cutoff);

    // An error in a bound that does not matter.
    private double Slack => double.IsFinite(Cutoff) ? (InParts(problem.Incumbent.Value) - Cutoff) / 4 : 0;

    /// <summary>Takes over what another search of the same parts has proved.</summary>
    public void AdoptBound(BranchAndPrice other) => least = Math.Max(least, other.least);

    /// <inheritdoc cref="IContender.TakeTurn"/>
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

            Step(current = Restarted() ?? current, () => Publish(onStep));
            Publish(null);
            current = closed <= OpenBound && HasLists ? null : current;
        }

        return incumbent.IsUnbounded ? Status.Unbounded
            : IsClosed() ? incumbent.Best is null ? Status.Infeasible : Status.Optimal
            : current is null || Bytes > limits.Bytes ? Status.Unproven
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

    // The root, if the tree has proved far less than another solve of it might. The parts keep all that they have found.
    private PricedNode? Restarted()
    {
        if (root is not var (node, value, cutoff) || cutoff == Cutoff
            || value - least <= RestartFactor * PricedRelaxation.AllowedGap(value, Cutoff, Slack))
        {
            return null;
        }

        open.Clear();
        (root, closed, node.Bound) = (null, double.PositiveInfinity, least);
        return node;
    }

    private void Step(PricedNode node, Action onRound)
    {
        relaxation ??= new(new(links, builder.Parts, builder.Rest, threads), limits);
        Ending ending = node.Bound >= Cutoff ? Ending.CutOff : relaxation.Solve(node, Cutoff, Slack, onRound);
        HasSolvedRoot |= ending != Ending.Paused;
        if (ending == Ending.Solved && Choose(node, relaxation.Mixture) is Disagreement found)
        {
            root ??= (node, relaxation.Mixture.Value, Cutoff);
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
            (closed, HasDived) = (Math.Min(closed, node.Bound), true);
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
}
