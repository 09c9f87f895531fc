using Bilevel.Methods;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Distributed;

/// <summary>
/// One process's share of a split search. Processes that build the same program share a plan, since a literal means the same in
/// all of them. One that finds only the plan of another program, after an upgrade, keeps the best point and splits again.
/// </summary>
internal sealed class SplitSession
{
    // Without a good point, the split would be spent on parts that the first one closes.
    private const int IterationsBeforeSplit = 500;

    private readonly int threads;
    private readonly ComplementarityProgram program;
    private readonly SplitFolder folder;
    private readonly PointExchange exchange;
    private readonly Incumbent incumbent;

    public SplitSession(Problem problem, string path, int threads)
    {
        (Problem, this.threads, program, incumbent) = (problem, threads, problem.Program, problem.Incumbent);
        var (model, relax) = (problem.Model, problem.Relax);
        folder =
            new(path, Fingerprint.OfModel(model, relax), problem.Gap, Fingerprint.OfProgram(model, relax, problem.Kkt, program));
        folder.RequireOwn(() => FirstFormat.Fits(folder.OtherPoints, model, relax));
        exchange = new(folder.PointsFolder, problem);
    }

    public Problem Problem { get; }

    private Deadline Deadline => Problem.Limits.Deadline;

    /// <summary>Makes the parts unless they exist, and returns those that are open.</summary>
    public int[] Split(int parts, int iterationsBefore = IterationsBeforeSplit)
    {
        SplitPlan? plan = folder.HasPlan ? folder.ReadPlan() : null;
        folder.Mark();
        GatherPoints();
        plan ??= MakePlan(parts, iterationsBefore);
        return incumbent.IsUnbounded
            ? []
            : [.. Enumerable.Range(0, plan.Parts.Length).Where(part => !folder.Total(plan, part).IsFinished)];
    }

    /// <summary>Searches the parts, and then helps the tasks that are still searching.</summary>
    public void Search(IEnumerable<int> parts, Pace pace)
    {
        SplitPlan plan = TakeUpPlan();
        exchange.Exchange();
        using var task = new PartTask(Problem, folder, plan, exchange, pace, threads);

        // A task that was queued before an upgrade has the numbers of the plan before, which may have had more parts.
        int numbers = Math.Max(plan.Parts.Length, folder.OtherPartCount() ?? 0);
        foreach (int part in parts)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)part, (uint)numbers, nameof(parts));
            if (part < plan.Parts.Length)
            {
                task.Search(part);
            }

            if (task.IsOver)
            {
                return;
            }
        }

        task.Help();
    }

    public MergedSearch Merge()
    {
        // A part's point is saved before its outcome, so it must be read after it.
        var merged = new MergedSearch(TakeUpPlan(), folder, incumbent);
        exchange.Exchange();
        return merged;
    }

    private TreeSearch Tree(TreeSettings settings) => new(program, incumbent, Problem.Limits, settings);

    private SplitPlan TakeUpPlan()
    {
        if (folder.HasPlan || folder.OtherPartCount() is not int parts)
        {
            return folder.ReadPlan();
        }

        folder.Mark();
        GatherPoints();
        return MakePlan(Math.Max(parts, 1), IterationsBeforeSplit);
    }

    private void GatherPoints()
    {
        exchange.Exchange();
        foreach (string points in folder.OtherPoints)
        {
            new InheritedPoints(Problem).TakeBest(points);
            exchange.Exchange();
        }
    }

    private SplitPlan MakePlan(int parts, int iterationsBefore)
    {
        // Parts cannot take turns as the trees of one process do, so each way to branch gets one trial and the better bound
        // decides.
        TreeSearch search = Trial(isLeaderFirst: false, out Status status);
        long iterations = search.Iterations;
        if (status == Status.Limit && program.Follower is { IntegerLinks.Length: > 0 })
        {
            TreeSearch rival = Trial(isLeaderFirst: true, out Status rivalStatus);
            iterations += rival.Iterations;
            bool isBetter = rivalStatus != Status.Unproven && rival.Bound >= search.Bound;
            (search, status) = isBetter ? (rival, rivalStatus) : (search, status);
        }

        if (status == Status.Limit)
        {
            search = Tree(TreeSettings.BestBound with { Parts = parts, IsLeaderFirst = search.Settings.IsLeaderFirst });
            search.Run(null);
            iterations += search.Iterations;
        }

        // A search that is stopped holds a node that is on no list.
        Deadline.ThrowIfPassed();
        exchange.Exchange();
        Node[] nodes = search.Settings.IsSplitting ? search.Frontier.Remaining() : [];
        Node[] open = [.. nodes.Where(node => node.Bound < incumbent.Cutoff)];
        double rest = open.Length == 0
            ? search.Bound
            : nodes.Except(open).Select(node => node.Bound).Append(search.ClosedBound).Min();
        return folder.Save(
            search.Settings.IsLeaderFirst,
            [.. open.Select(Part.Of)],
            new(IsFinished: true, rest, iterations, Deadline.Elapsed.TotalSeconds, DateTime.UtcNow));

        TreeSearch Trial(bool isLeaderFirst, out Status outcome)
        {
            TreeSettings preset = isLeaderFirst ? TreeSettings.LeaderFirst : TreeSettings.DepthFirst;
            TreeSearch trial = Tree(preset with { IterationLimit = iterationsBefore, LiftsBound = true });
            outcome = trial.Run(null);
            return trial;
        }
    }
}
