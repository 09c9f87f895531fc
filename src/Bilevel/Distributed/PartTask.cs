using Bilevel.Methods;
using Bilevel.Search;

namespace Bilevel.Distributed;

/// <summary>
/// One task of a split search. It searches all its parts in one tree, which keeps its root's basis and its nogoods from one to
/// the next. Parts differ by orders of magnitude, and nothing tells which is long before it is searched. So once some task has
/// run out of parts, the others hand over the open branches nearest to their roots. Most of those are soon done, so about one is
/// kept in stock for each task.
/// </summary>
internal sealed class PartTask : IHelpers, IDisposable
{
    private const int MostAtOnce = 16;
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.1);

    private readonly Problem problem;
    private readonly SplitFolder folder;
    private readonly SplitPlan plan;
    private readonly PointExchange exchange;
    private readonly Pace pace;
    private readonly BranchQueue queue;
    private readonly TreeSearch tree;
    private readonly Lock gate = new();
    private readonly List<SharedBranch> given = [];
    private string number = "";
    private TimeSpan nextLook;
    private volatile int owed;

    public PartTask(Problem problem, SplitFolder folder, SplitPlan plan, PointExchange exchange, Pace pace, int threads)
    {
        (this.problem, this.folder, this.plan, this.exchange, this.pace) = (problem, folder, plan, exchange, pace);
        queue = new(folder.OutcomesOf(plan), pace);
        TreeSettings settings = (plan.IsLeaderFirst ? TreeSettings.LeaderFirst : TreeSettings.DepthFirst)
            with
        { Threads = threads, Helpers = this, Seed = Random.Shared.Next(1, 1 << 30) };
        tree = new(problem.Program, problem.Incumbent, problem.Limits, settings);
    }

    public bool AreWaiting => owed > 0;

    public bool IsOver => problem.Limits.Deadline.HasPassed || problem.Incumbent.IsUnbounded;

    /// <summary>Searches a part of the plan; or, if only some of its branches are left, puts those on offer.</summary>
    public void Search(int part)
    {
        string name = $"{part}";
        PartOutcome? earlier = folder.Find(plan, name);
        queue.Withdraw(part);
        if (earlier?.Shared is Sharing sharing)
        {
            OfferUnfinished(sharing);
        }
        else if (earlier?.IsFinished != true)
        {
            Search(new SharedBranch(name, plan.Parts[part]));
        }
    }

    /// <summary>Searches the branches that others hand over, for as long as any task is searching.</summary>
    public void Help()
    {
        while (!IsOver)
        {
            // A task offers its branches before it falls idle, so none is missed if the queue is read last.
            bool mayGetMore = queue.TryAsk();
            if (queue.TryTake() is SharedBranch branch)
            {
                Search(branch);
            }
            else if (mayGetMore)
            {
                pace.Wait(Interval / 2);
            }
            else
            {
                return;
            }
        }
    }

    public void Take(Node branch)
    {
        lock (gate)
        {
            owed--;
            given.Add(new($"{number}-{Guid.NewGuid():N}", Part.Of(branch)));
            queue.Offer(given[^1]);
        }
    }

    public void Dispose()
    {
        tree.Release();
        queue.SayIdle();
    }

    private void OfferUnfinished(Sharing sharing)
    {
        foreach (SharedBranch branch in sharing.Branches)
        {
            PartOutcome? outcome = folder.Find(plan, branch.Name);
            if (outcome?.Shared is Sharing further)
            {
                OfferUnfinished(further);
            }
            else if (outcome?.IsFinished != true)
            {
                queue.Offer(branch);
            }
        }
    }

    private void Search(SharedBranch branch)
    {
        PartOutcome? earlier = folder.Find(plan, branch.Name);
        var (start, before) = (pace.Now, tree.Iterations);
        (number, nextLook, owed) = (branch.Name.Split('-')[0], start + Interval, 0);
        given.Clear();
        queue.SayBusy();
        bool isDone = tree.SearchIn(branch.Part.ToNode(), LookIfDue) != Status.Limit;

        // The point that the bound rests on must be in the folder first.
        exchange.Exchange();
        double bound = given.Aggregate(tree.Bound, (least, other) => Math.Min(least, other.Part.Bound));
        folder.Save(plan, branch.Name, new(
            IsFinished: isDone && given.Count == 0,
            Math.Max(bound, earlier?.Bound ?? double.NegativeInfinity),
            tree.Iterations - before + (earlier?.Iterations ?? 0),
            (pace.Now - start).TotalSeconds + (earlier?.Seconds ?? 0),
            DateTime.UtcNow,
            isDone && given.Count > 0 ? new(tree.Bound, [.. given]) : null));
        queue.SayIdle();
    }

    private void LookIfDue()
    {
        lock (gate)
        {
            if (pace.Now is var now && now >= nextLook)
            {
                nextLook = now + Interval;
                owed = Math.Min(MostAtOnce, queue.Shortfall(stock: 1 + (plan.Parts.Length / 2)));
                if (exchange.ExchangeIfDue(now))
                {
                    queue.SayBusy();
                }
            }
        }
    }
}
