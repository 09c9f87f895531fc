using Bilevel.Api;
using Bilevel.Lp;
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

    private readonly Model model;
    private readonly SolveOptions options;
    private readonly Engines engines;
    private readonly Problem problem;
    private readonly ComplementarityProgram program;
    private readonly SplitFolder folder;
    private readonly PointExchange exchange;
    private readonly Incumbent incumbent;

    public SplitSession(Model model, string path, SolveOptions options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentException.ThrowIfNullOrEmpty(path);
        OptionRules.Check(model, options);
        if (options.Method != Method.Dbd)
        {
            throw new ModelException("Only the default method can be split into parts.", "Leave out --method.");
        }

        if (options.Certificate is not null)
        {
            throw new ModelException("A split search writes no certificate.", "Leave out --certificate or --slurm.");
        }

        (this.model, this.options) = (model, options);
        engines = new(new(options.TimeLimit, cancellation), (long)options.MemoryLimit << 20);
        problem = new(model, options, engines, presolve: true);
        program = problem.Program;
        folder = new(
            path,
            Fingerprint.OfModel(model, options.Relax),
            options.Gap,
            Fingerprint.OfProgram(model, options.Relax, problem.Kkt, program));
        folder.RequireOwn(() => FirstFormat.Fits(folder.OtherPoints, model, options.Relax));
        exchange = new(folder.PointsFolder, model, problem);
        incumbent = new(program, options.Gap, exchange);
    }

    /// <summary>The work of the splitting, and then that of each part.</summary>
    public PartOutcome[] Outcomes => new MergedSearch(folder.ReadPlan(), folder, incumbent).Outcomes;

    private Deadline Deadline => engines.Deadline;

    /// <summary>Makes the parts unless they exist, and returns those that are open.</summary>
    public int[] Split(int parts, int iterationsBefore = IterationsBeforeSplit)
    {
        SplitPlan? plan = folder.HasPlan ? folder.ReadPlan() : null;
        folder.Mark();
        problem.Start(incumbent);
        GatherPoints();
        plan ??= MakePlan(parts, iterationsBefore);
        return incumbent.IsUnbounded
            ? []
            : [.. Enumerable.Range(0, plan.Parts.Length).Where(part => folder.Find(plan, part)?.IsFinished != true)];
    }

    public void Search(IEnumerable<int> parts)
    {
        SplitPlan plan = TakeUpPlan();
        exchange.Exchange(incumbent);

        // A task that was queued before an upgrade has the numbers of the plan before, which may have had more parts.
        int numbers = Math.Max(plan.Parts.Length, folder.OtherPartCount() ?? 0);
        foreach (int part in parts)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)part, (uint)numbers, nameof(parts));
            if (part < plan.Parts.Length)
            {
                Search(plan, part);
            }

            if (Deadline.HasPassed || incumbent.IsUnbounded)
            {
                return;
            }
        }
    }

    public Result Merge()
    {
        // A part's point is saved before its outcome, so it must be read after it.
        var merged = new MergedSearch(TakeUpPlan(), folder, incumbent);
        exchange.Exchange(incumbent);
        var reporter = new Reporter(model, program, incumbent, problem.Judge, merged, Deadline, null);
        Answer answer = problem.AnswerWith(merged.Run(onStep: null), reporter.Bound);
        string? missing = answer.Status == Status.Limit
            ? $"The search has not finished {merged.Missing} of its {merged.Outcomes.Length - 1} parts."
            : null;
        Result result = problem.Conclude(answer with { Explanation = missing }, merged, merged.Elapsed);
        options.OnProgress?.Invoke(new(result.Objective, result.Bound, result.Iterations, result.Elapsed));
        return result;
    }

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
        exchange.Exchange(incumbent);
        foreach (string points in folder.OtherPoints)
        {
            new InheritedPoints(model, problem, incumbent, engines).TakeBest(points);
            exchange.Exchange(incumbent);
        }
    }

    private SplitPlan MakePlan(int parts, int iterationsBefore)
    {
        // Parts cannot take turns as a race does, so each way to branch gets one trial and the better bound decides.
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
            search = new(program, incumbent, engines, threadCount: 1)
            {
                Parts = parts,
                LiftsBound = true,
                IsLeaderFirst = search.IsLeaderFirst,
            };
            search.Run(null);
            iterations += search.Iterations;
        }

        // A search that is stopped holds a node that is on no list.
        Deadline.ThrowIfPassed();
        exchange.Exchange(incumbent);
        Node[] nodes = search.IsSplitting ? search.Frontier.Remaining() : [];
        Node[] open = [.. nodes.Where(node => node.Bound < incumbent.Cutoff)];
        double rest = open.Length == 0
            ? search.Bound
            : nodes.Except(open).Select(node => node.Bound).Append(search.ClosedBound).Min();
        return folder.Save(
            search.IsLeaderFirst,
            [.. open.Select(Part.Of)],
            new(IsFinished: true, rest, iterations, Deadline.Elapsed.TotalSeconds, DateTime.UtcNow));

        TreeSearch Trial(bool isLeaderFirst, out Status outcome)
        {
            var trial = new TreeSearch(program, incumbent, engines, threadCount: 1)
            {
                IterationLimit = iterationsBefore,
                IsLeaderFirst = isLeaderFirst,
                LiftsBound = true,
                Scouts = !isLeaderFirst,
            };
            outcome = trial.Run(null);
            return trial;
        }
    }

    private void Search(SplitPlan plan, int part)
    {
        PartOutcome? earlier = folder.Find(plan, part);
        if (earlier?.IsFinished == true)
        {
            return;
        }

        TimeSpan start = Deadline.Elapsed;
        var search = new TreeSearch(program, incumbent, engines, options.Threads)
        {
            Root = plan.Parts[part].ToNode(),
            IsLeaderFirst = plan.IsLeaderFirst,
        };
        Status status = search.Run(() => exchange.ExchangeIfDue(incumbent));
        exchange.Exchange(incumbent);
        folder.Save(plan, part, new(
            IsFinished: status != Status.Limit,
            Math.Max(search.Bound, earlier?.Bound ?? double.NegativeInfinity),
            search.Iterations + (earlier?.Iterations ?? 0),
            (Deadline.Elapsed - start).TotalSeconds + (earlier?.Seconds ?? 0),
            DateTime.UtcNow));
    }
}
