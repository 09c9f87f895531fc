using Bilevel.Lp;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// Searches a <see cref="PriceModel"/> in the space of its prices. The root is the LP of all followers with each one's least
/// loss. Then the <see cref="GroupBound"/> and the <see cref="SpreadBound"/> rise while <see cref="PriceAnnealing"/> looks for
/// points. Infeasible and unbounded models are left to other searches.
/// </summary>
internal sealed class PriceSearch : IContender
{
    // Of all effort: that for points, and that for the spreads while they are promising and afterwards. The first includes the
    // threads that the groups leave idle meanwhile.
    private const double AnnealingShare = 0.1;
    private const double PromisingShare = 0.6;
    private const double SettlingShare = 0.1;

    // For each follower: the effort between two counts of the memory.
    private const long CountInterval = 20_000;

    private readonly Problem problem;
    private readonly PriceModel model;
    private readonly Limits limits;
    private readonly int threads;
    private readonly List<PricedFollower> followers = [];
    private readonly Meter spreadMeter = new();
    private Stage? stage;
    private SpreadBound? spreads;
    private long annealingEffort;
    private long spreadEffort;
    private long nextCount;
    private int ranked;

    private PriceSearch(Problem problem, PriceModel model, Limits limits, int threads) =>
        (this.problem, this.model, this.limits, this.threads) = (problem, model, limits, threads);

    public double Bound { get; private set; } = double.NegativeInfinity;

    public long Iterations { get; private set; }

    public double LeastShare => stage is null ? 1 : 0;

    private bool IsAnnealingDue => annealingEffort < AnnealingShare * limits.Meter.Effort;

    // Without the model's constant, and with room for the rounding of a bound.
    private double Cutoff
    {
        get
        {
            double cutoff = problem.Program.Unscale(problem.Incumbent.Cutoff);
            return cutoff + ((Tolerance.Tie * (Math.Abs(cutoff) + Math.Abs(model.Constant))) - model.Constant);
        }
    }

    /// <summary>Null unless the leader only sets prices.</summary>
    public static PriceSearch? For(Problem problem, Limits limits, int threads, Technique off) =>
        (off & Technique.PriceSearch) == 0 && PriceModel.Of(problem.Model, problem.Relax, limits.Deadline) is PriceModel model
            ? new(problem, model, limits, threads)
            : null;

    public Status TakeTurn(Action? onStep)
    {
        Incumbent incumbent = problem.Incumbent;
        while (!limits.Meter.IsTurnOver)
        {
            limits.Deadline.ThrowIfPassed();
            onStep?.Invoke();
            bool goesOn = Step() && FitsInMemory();
            stage?.Points.Flush(isUrgent: !goesOn);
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
                // The other searches may need the memory.
                Dispose();
                return Status.Unproven;
            }
        }

        return Status.Limit;
    }

    public void Dispose()
    {
        followers.ForEach(follower => follower.Dispose());
        followers.Clear();
        (stage, spreads) = (null, null);
    }

    // False if there is nothing more that this search can do.
    private bool Step()
    {
        if (stage is null)
        {
            return ranked < model.Followers.Length ? RankFirstReplies() : SolveRoot();
        }

        if (spreads is not null && (threads > 1 || !IsAnnealingDue)
            && spreadEffort < (spreads.IsPromising ? PromisingShare : SettlingShare) * limits.Meter.Effort)
        {
            StepSpreads(spreads, stage);
        }
        else
        {
            StepOthers(stage, threads);
        }

        return !stage.Groups.IsDone;
    }

    // They take one thread, and the rest of the search goes on meanwhile if there are more.
    private void StepSpreads(SpreadBound own, Stage running)
    {
        var (rival, goal, before) = (running.Groups.Bound, Math.Min(Cutoff, running.Annealing.BestValue), spreadMeter.Effort);
        bool goesOn = true, hasStepped = false;
        Threads.ForEach(2, threads, task =>
        {
            if (task == 0)
            {
                goesOn = own.Step(rival, goal);
                Volatile.Write(ref hasStepped, true);
            }

            while (!Volatile.Read(ref hasStepped) && !limits.Meter.IsTurnOver && running.Groups.IsShortOf(Cutoff))
            {
                StepOthers(running, threads - 1);
            }
        });
        NoteBound(own.Bound);
        limits.Meter.Charge(spreadMeter.Effort - before);
        (spreads, spreadEffort) = (goesOn ? own : null, spreadEffort + spreadMeter.Effort - before);
    }

    private void StepOthers(Stage running, int free)
    {
        long start = limits.Meter.Effort;
        if (IsAnnealingDue)
        {
            running.Annealing.Step();
            annealingEffort += Math.Min(free, running.Groups.OpenCount) * (limits.Meter.Effort - start);
            return;
        }

        running.Groups.Step(Cutoff, running.Annealing.BestValue, free);
        Iterations = running.Groups.Solves;
        NoteBound(running.Groups.Bound);
    }

    private bool RankFirstReplies()
    {
        if (ranked == followers.Count)
        {
            followers.Add(new(model.Followers[ranked], model.Domain, limits));
        }

        ReplyRanking ranking = followers[ranked].Ranking;
        if (ranking.Count == 0)
        {
            return !ranking.IsComplete && ranking.Advance();
        }

        for (int k = 0; k < ReplyRanking.SampleSize && !ranking.IsComplete; k++)
        {
            ranking.Advance();
        }

        ranked++;
        return true;
    }

    private bool SolveRoot()
    {
        PricedFollower[] all = [.. followers];
        var program = new EnvelopeProgram(model.Domain, [.. all], model.Cost, [.. Enumerable.Range(0, model.Cost.Length)]);
        var (simplex, basis) = (new EnvelopeSimplex(program, limits), new EnvelopeBasis(program));
        basis.Start();
        LpStatus status = simplex.Solve(basis, double.PositiveInfinity, PieceSource.All);
        simplex.Refresh(basis, age: 0);
        var root = new RootShares(basis, Array.ConvertAll(all, follower => follower.Ranking.LossFrom(0)));
        if (status != LpStatus.Optimal || double.IsInfinity(root.Bound))
        {
            return false;
        }

        NoteBound(root.Bound);
        var points = new PricePoints(problem, model, simplex, basis, limits);
        var walk = new PriceWalk(model, all, points, limits.Meter);
        stage = new(points, new(walk, basis.X, points), new(all, root, limits, points.Propose));
        spreads = SpreadBound.For(model, root, limits with { Meter = spreadMeter });
        spreadEffort = spreads?.SetUpEffort ?? 0;
        return true;
    }

    private bool FitsInMemory()
    {
        if (limits.Meter.Effort < nextCount)
        {
            return true;
        }

        nextCount = limits.Meter.Effort + (CountInterval * followers.Count);
        return followers.Sum(follower => follower.Bytes) + (stage?.Groups.Bytes ?? 0) <= limits.Bytes;
    }

    private void NoteBound(double bound)
    {
        double error = Tolerance.Rounding * (Math.Abs(bound) + Math.Abs(model.Constant));
        Bound = Math.Max(Bound, (bound + model.Constant - error) / problem.Program.Unit);
    }

    // What runs once the root is solved.
    private sealed record Stage(PricePoints Points, PriceAnnealing Annealing, GroupBound Groups);
}
