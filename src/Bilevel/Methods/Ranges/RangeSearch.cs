namespace Bilevel.Methods;

/// <summary>
/// Splits the ranges of the leader's variables, best bound first, and bounds each box by the <see cref="DualityProgram"/>. That
/// program's error is a multiplier times a range, so few boxes close most of the gap where the leader sizes a few things. It also
/// has a bound where the relaxation without pairs has none, as when the leader pays prices.
/// <para>Once an optimum misses only a few pairs, it branches on those. It drops out if it stays behind the other searches, or if
/// the least bound is that of a box which it cannot split.</para>
/// </summary>
/// <param name="problem">What is solved.</param>
/// <param name="limits">Its own.</param>
/// <param name="threads">Each solves boxes.</param>
/// <param name="splits">False if only the root's bound is wanted.</param>
/// <param name="othersBound">The best of the other searches, or null while this one is not wanted.</param>
internal sealed class RangeSearch(Problem problem, Limits limits, int threads, bool splits, Func<double?> othersBound)
    : IContender
{
    // It never leads, since the others may yet end sooner. While it leaves less than half of their gap, its share grows with
    // their effort: it is 1 once that is 4 s in a meter's units, and at most 2.
    private const double EffortOfEqualShare = 4e9, MostShare = 2;

    // Beside searches that have a bound, even a small model waits as if its root took a whole turn.
    private const long LeastWait = 20_000_000;

    // The boxes in which it must overtake them.
    private const int Patience = 300;

    // What each further thread adds to the boxes that are solved side by side.
    private const int BoxesPerThread = 6;

    // The open nodes may take this much whatever the memory limit.
    private const long LeastBytes = 1 << 20;

    private readonly PriorityQueue<RangeNode, double> open = new();
    private (DualityProgram Program, RangePoints Points)? stage;
    private bool hasEnded;

    // The least bound of the boxes that are closed or cannot be split.
    private double closed = double.PositiveInfinity;

    public double Bound { get; private set; } = double.NegativeInfinity;

    /// <summary>The boxes.</summary>
    public long Iterations { get; private set; }

    public double LeastShare => Iterations == 0
        ? double.IsNegativeInfinity(OthersBound) ? 1 : 0
        : IsFarAhead ? Math.Min(MostShare, Math.Sqrt(limits.Meter.Effort / EffortOfEqualShare)) : 0;

    public bool MayLead => false;

    public bool IsReady => othersBound() is not null;

    private double OthersBound => othersBound() ?? double.NegativeInfinity;

    private bool IsFarAhead => Bound > OthersBound && 2 * GapOf(Bound) <= GapOf(OthersBound);

    private bool IsClosed => Bound >= problem.Incumbent.Cutoff;

    public Status TakeTurn(Action? onStep)
    {
        if (Iterations == 0 && open.Count == 0)
        {
            // The root's LP cannot be paused, so it is charged for in advance, which may let another search end first.
            limits.Meter.Charge(DualityRoot.EffortFor(problem) + (double.IsFinite(OthersBound) ? LeastWait : 0));
            open.Enqueue(new(null, Bound, null), Bound);
        }

        while (!limits.Meter.IsTurnOver && !hasEnded && !IsClosed)
        {
            limits.Deadline.ThrowIfPassed();
            onStep?.Invoke();
            Step();
            RangeNode? next = open.Count > 0 ? open.Peek() : null;
            Bound = Math.Min(problem.Incumbent.Value, Math.Min(closed, next?.Bound ?? closed));
            hasEnded = !splits || next is null || closed <= next.Bound || (Iterations >= Patience && Bound <= OthersBound)
                || open.Count * next.Bytes > Math.Max(limits.Bytes, LeastBytes);
        }

        return IsClosed ? problem.Incumbent.Best is null ? Status.Infeasible : Status.Optimal
            : hasEnded ? Status.Unproven
            : Status.Limit;
    }

    public void Dispose()
    {
        open.Clear();
        stage?.Points.Dispose();
    }

    private double GapOf(double bound) => problem.Incumbent.Value - bound;

    private void Step()
    {
        var (program, points) = stage ??= Begin();
        int count = Math.Min(open.Count, 1 + (BoxesPerThread * (threads - 1)));
        RangeNode[] nodes = [.. Enumerable.Range(0, count).Select(_ => open.Dequeue())];
        var optima = new BoxOptimum?[count];
        Threads.ForEach(count, threads, index => optima[index] = nodes[index].Bound < problem.Incumbent.Cutoff
            ? program.Solve(nodes[index].Ranges(), nodes[index].Basis)
            : null);
        foreach (var (node, optimum) in nodes.Zip(optima))
        {
            Iterations++;
            double bound = Math.Max(node.Bound, optimum?.Bound ?? double.NegativeInfinity);
            BoxOptimum? promising = splits && bound < problem.Incumbent.Cutoff ? optimum : null;
            RangeNode[] children = promising is null ? [] : node.Split(promising, program);
            Array.ForEach(children, child => open.Enqueue(child, bound));
            closed = children.Length == 0 ? Math.Min(closed, bound) : closed;
            if (promising is not null)
            {
                points.Consider(promising, isLeaf: children.Length == 0);
            }
        }
    }

    private (DualityProgram, RangePoints) Begin()
    {
        var program = new DualityProgram(problem, limits);
        return (program, new(problem, program, limits));
    }
}
