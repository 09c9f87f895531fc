using Bilevel.Lp;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Searches a <see cref="PriceModel"/> in the space of its prices. The root is the LP of all followers with each one's least loss.
/// Then ever larger <see cref="FollowerGroup"/>s lift the bound, each once its halves are done, until the last holds all followers.
/// <see cref="PriceAnnealing"/> looks for points meanwhile. Infeasible and unbounded models are left to other searches.
/// </summary>
internal sealed class PriceSearch : IContender
{
    // A group goes on for this much effort before the next has its turn.
    private const long Slice = 1_000_000;

    // The replies that tell which prices matter to a follower.
    private const int SampledReplies = 8;

    private readonly Problem problem;
    private readonly PriceModel model;
    private readonly Limits limits;
    private readonly List<PricedFollower> followers = [];
    private readonly PriorityQueue<FollowerGroup, long> groups = new();
    private RootShares? root;
    private FollowerGroup? whole;
    private PriceAnnealing? annealing;
    private PricePoints? points;
    private long annealingEffort;
    private int ranked;

    private PriceSearch(Problem problem, PriceModel model, Limits limits) => (this.problem, this.model, this.limits) = (problem, model, limits);

    public double Bound { get; private set; } = double.NegativeInfinity;

    public long Iterations { get; private set; }

    /// <summary>Null unless the leader only sets prices.</summary>
    public static PriceSearch? For(Problem problem, Limits limits, Technique off) =>
        (off & Technique.PriceSearch) == 0 && PriceModel.Of(problem.Model, problem.Relax, limits.Deadline) is PriceModel model
            ? new(problem, model, limits)
            : null;

    public Status TakeTurn(Action? onStep)
    {
        if (Knob.X > 0) limits.Meter.EndOfTurn = long.MaxValue;
        while (!limits.Meter.IsTurnOver)
        {
            if (Knob.X > 0 && (limits.Meter.Effort > Knob.X * 1e9 || Bound >= problem.Incumbent.Cutoff)) { Console.Error.Write($"{whole!.Gain:F0}/{annealing!.BestValue:F0}@{Environment.CpuUsage.UserTime.TotalSeconds:F1}  "); if (Knob.V > 0) Dispose(); Environment.Exit(0); }
            limits.Deadline.ThrowIfPassed();
            onStep?.Invoke();
            bool goesOn = ranked < model.Followers.Length ? RankFirstReplies() : whole is null ? SolveRoot() : Search();
            points?.Flush(isUrgent: !goesOn);
            Incumbent incumbent = problem.Incumbent;
            if (incumbent.IsUnbounded)
            {
                return Status.Unbounded;
            }

            if (double.IsFinite(incumbent.Value) && (Bound >= incumbent.Cutoff || incumbent.IsReachedBy(Bound)))
            {
                return Status.Optimal;
            }

            if (!goesOn)
            {
                return Status.Unproven;
            }
        }

        return Status.Limit;
    }

    public void Dispose()
    {
        if (Knob.V > 0) Console.Error.WriteLine($"effort {limits.Meter.Effort / 1e6:F0} anneal {annealingEffort / 1e6:F0} listed {followers.Sum(f => f.Ranking.Count)} complete {followers.Count(f => f.Ranking.IsComplete)} MB {followers.Sum(f => f.Ranking.Bytes) >> 20} open {string.Join(" ", groups.UnorderedItems.Select(g => $"{g.Element.Members.Length}:{g.Element.Gain:F0}/{g.Element.Halves.Sum(h => h.Gain):F0}"))}");
        followers.ForEach(follower => follower.Dispose());
    }

    private bool RankFirstReplies()
    {
        if (ranked == followers.Count)
        {
            followers.Add(new(model.Followers[ranked], model, limits));
        }

        ReplyRanking ranking = followers[ranked].Ranking;
        if (ranking.Count == 0)
        {
            return !ranking.IsComplete && ranking.Advance() && ranking.Bytes <= limits.Bytes;
        }

        for (int k = 0; k < SampledReplies && !ranking.IsComplete; k++)
        {
            ranking.Advance();
        }

        ranked++;
        return true;
    }

    private bool SolveRoot()
    {
        var program = new PriceProgram(model, [.. followers], model.Cost, [.. Enumerable.Range(0, model.Cost.Length)]);
        var (simplex, basis) = (new PriceSimplex(program, limits), new PriceBasis(program));
        basis.Start();
        LpStatus status = simplex.Solve(basis, double.PositiveInfinity, ReplySource.All);
        simplex.Refresh(basis, age: 0);
        root = new(program, simplex.Proof.BoundOf(basis), simplex.Proof);
        if (status != LpStatus.Optimal || double.IsInfinity(root.Bound))
        {
            return false;
        }

        points = new(problem, program, simplex, basis, limits);
        annealing = new(program, basis.X, points, limits);
        whole = new([.. Enumerable.Range(0, followers.Count)], [.. followers.Select(FeaturesOf)]);
        foreach (FollowerGroup single in whole.Singles)
        {
            single.Raise(0);
            groups.Enqueue(single, 0);
        }

        NoteBound();
        return true;
    }

    private double[] FeaturesOf(PricedFollower follower, int index)
    {
        double[] used = Kernel.NewVector(model.Cost.Length), shifted = Kernel.NewVector(model.Cost.Length);
        int count = Math.Min(Knob.Y > 0 ? (int)Knob.Y : SampledReplies, follower.Ranking.Count);
        for (int rank = 0; rank < count; rank++)
        {
            follower.Ranking[rank].AddTo(used, 1.0 / count);
        }

        foreach (int price in follower.Program.Prices)
        {
            double atRoot = follower.Program.Weight > 0 ? root!.Shares[index][price] / follower.Program.Weight : 0;
            (used[price], shifted[price]) = (Math.Abs(used[price] + atRoot) + Knob.Z, atRoot - used[price]);
        }

        return [.. Scaled(used, 1), .. Scaled(shifted, Knob.E)];

        static double[] Scaled(double[] vector, double length) =>
            Math.Sqrt(Kernel.Dot(vector, vector)) is > 0 and double old ? Array.ConvertAll(vector, entry => entry * length / old) : vector;
    }

    private bool Search()
    {
        long start = limits.Meter.Effort;
        if (annealingEffort < Knob.F * start)
        {
            annealing!.Step();
            annealingEffort += limits.Meter.Effort - start;
            return followers.Sum(follower => follower.Ranking.Bytes) <= limits.Bytes;
        }

        FollowerGroup group = groups.Dequeue();
        ReplyTree tree = group.Tree ?? Begin(group);
        while (!group.IsDone && limits.Meter.Effort < start + Slice && !limits.Meter.IsTurnOver)
        {
            var (effort, solves) = (limits.Meter.Effort, tree.Solves);
            group.Step(group == whole ? Cutoff() : double.PositiveInfinity);
            group.Effort += limits.Meter.Effort - effort;
            Iterations += tree.Solves - solves;
        }

        NoteBound();
        FollowerGroup? next = !group.IsDone ? group : group.Parent?.Halves.All(half => half.IsDone) == true ? group.Parent : null;
        if (next is not null)
        {
            groups.Enqueue(next, next.Effort);
        }

        return groups.Count > 0;
    }

    private ReplyTree Begin(FollowerGroup group)
    {
        ReplyTree tree = group == whole ? new(root!.Program, limits, points!.Propose) : new(root!.ProgramOf(group.Members), limits.Share(4), null);
        double gap = Math.Min(annealing!.BestValue, Cutoff()) - root.Bound;
        double guess = Math.Max(gap, Tolerance.Negligible * (Math.Abs(root.Bound) + (model.Scale * root.Program.CostScale)));
        group.Begin(tree, group == whole ? root.Bound : root.BoundOf(group.Members), guess * group.Members.Length / followers.Count);
        return tree;
    }

    // In the units of the price model, and a little beyond, so that it is still reached after rounding.
    private double Cutoff()
    {
        double cutoff = problem.Program.Unscale(problem.Incumbent.Cutoff);
        return cutoff - model.Constant + (Tolerance.Tie * (Math.Abs(cutoff) + Math.Abs(model.Constant) + Math.Abs(root!.Bound)));
    }

    private void NoteBound()
    {
        double size = Math.Abs(root!.Bound) + whole!.Gain + Math.Abs(model.Constant);
        Bound = (root.Bound + whole.Gain + model.Constant - (Tolerance.Rounding * size)) / problem.Program.Unit;
    }
}
