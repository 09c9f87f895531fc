using Bilevel.Reformulation;

namespace Bilevel.Methods;

/// <summary>
/// The tree with the cuts of <see cref="Interdiction"/> among its rows. A tree's matrix does not change, so the search goes in
/// rounds of growing length: each collects cuts that its nodes break, and the next starts over with the most useful of all.
/// </summary>
internal sealed class InterdictionSearch : IContender
{
    private const int FirstRound = 4, MostCuts = 200;
    private const double Growth = 1.25;

    private readonly Problem problem;
    private readonly Limits limits;
    private readonly int threads;
    private readonly Interdiction[] followers;
    private readonly List<Cut> cuts = [];
    private readonly Lock gate = new();
    private SideTree? tree;
    private double length = FirstRound, earlierBound = double.NegativeInfinity;
    private long earlierIterations, endOfRound, nodes;
    private bool hasNewCuts = true;

    private InterdictionSearch(Problem problem, Limits limits, int threads, Interdiction[] followers) =>
        (this.problem, this.limits, this.threads, this.followers) = (problem, limits, threads, followers);

    public double Bound => Math.Max(earlierBound, tree?.Bound ?? double.NegativeInfinity);

    public long Iterations => earlierIterations + (tree?.Tree.Iterations ?? 0);

    public double LeastShare => 1;

    public static InterdictionSearch? For(Problem problem, Limits limits, int threads) =>
        problem.Program.IntegerFollowers.Select(one => Interdiction.For(one, problem.Kkt, limits.Share(4))).OfType<Interdiction>()
            .ToArray() is [_, ..] found ? new(problem, limits, threads, found) : null;

    public Status TakeTurn(Action? onStep)
    {
        while (true)
        {
            if (tree is null || tree.Tree.Iterations >= endOfRound)
            {
                StartRound();
            }

            Status status = tree!.Advance(endOfRound, onStep, limits.Meter);
            if (status != Status.Limit || limits.Meter.IsTurnOver || limits.Deadline.HasPassed)
            {
                return status;
            }
        }
    }

    public void Dispose()
    {
        tree?.Dispose();
        Array.ForEach(followers, follower => follower.Dispose());
    }

    private void StartRound()
    {
        if (hasNewCuts)
        {
            cuts.Sort((a, b) => b.Uses.CompareTo(a.Uses));
            cuts.RemoveRange(Math.Min(cuts.Count, MostCuts), Math.Max(0, cuts.Count - MostCuts));
            cuts.ForEach(cut => cut.Uses /= 4);
            var program = new ComplementarityProgram(problem.Kkt, limits.Deadline, cuts.ConvertAll(cut => cut.Row));
            SideTree? last = tree;
            (earlierBound, earlierIterations, hasNewCuts, nodes) = (Bound, Iterations, false, 0);
            tree = new(problem, program, limits, new() { Threads = threads, LiftsBound = true, OnSolved = Watch });
            last?.Dispose();
        }

        length *= Growth;
        endOfRound = tree!.Tree.Iterations + (long)length;
    }

    // Nodes grow ever more alike, so ever fewer of them are looked at.
    private void Watch(Func<int, double> valueOf)
    {
        lock (gate)
        {
            if (++nodes % (1 + (long)(length / MostCuts)) != 0)
            {
                return;
            }

            cuts.ForEach(cut => cut.Uses += cut.Excess(valueOf) > -Tolerance.Negligible ? 1 : 0);
            foreach (Interdiction follower in followers)
            {
                if (follower.CutAt(valueOf) is Quantity row && new Cut(row) is var cut
                    && cut.Excess(valueOf) > Tolerance.Negligible
                    && !cuts.Exists(other => other.Row.Upper == row.Upper && other.Row.Terms.AsSpan().SequenceEqual(row.Terms)))
                {
                    cuts.Add(cut);
                    hasNewCuts = true;
                }
            }
        }
    }

    private sealed class Cut(Quantity row)
    {
        public Quantity Row => row;

        /// <summary>At how many recent nodes it was tight or broken.</summary>
        public double Uses { get; set; } = 1;

        public double Excess(Func<int, double> valueOf)
        {
            double sum = -row.Upper;
            Array.ForEach(row.Terms!, entry => sum += entry.Value * valueOf(entry.Column));
            return sum / (1 + Math.Abs(row.Upper));
        }
    }
}
