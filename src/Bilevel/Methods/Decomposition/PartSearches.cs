using Bilevel.Lp;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>
/// <see cref="BranchAndPrice"/> on lists wherever the parts allow, with the same on trees alone in reserve. The reserve takes
/// over if the lists drop out. It also gets some turns once the lists have branched for long, since on ties they close slowly,
/// where trees can branch on any pair.
/// </summary>
internal sealed class PartSearches : IContender
{
    // Each copy of a shared column has a price. More of them settle only if they are of a few continuous columns.
    private const int MostCopies = 64;
    private const int FewColumns = 16;

    // The first dive mostly brings the best point too, which local search would only approach.
    private const double FirstDiveShare = 3;

    // The lists have branched for long at this multiple of what their root took.
    private const long Patience = 4;

    // From then on the reserve gets as much as they do up to this effort, and then ever less: it ends a small model or none.
    private const double EqualEffort = 5e8;

    private readonly Limits limits;
    private readonly Func<BranchAndPrice> onTrees;
    private BranchAndPrice main;
    private BranchAndPrice? reserve;
    private bool hasGivenUpReserve;
    private long rootEffort;
    private long reserveEffort;
    private long earlierIterations;

    private PartSearches(Problem problem, Links links, Limits limits, int threads, bool mayList)
    {
        (this.limits, main) = (limits, new(problem, links, limits, threads, mayList));
        onTrees = () => new(problem, links, limits, threads, mayList: false);

        // A small model of one family has nothing to add up, so the whole trees may finish first whatever their bound.
        MayLead = links.Layout.Families.Count > 1 || Array.Exists(problem.Program.Blocks, own => Engines.IsLarge(own.Program));
    }

    public double Bound => Math.Max(main.Bound, reserve?.Bound ?? double.NegativeInfinity);

    public long Iterations => earlierIterations + main.Iterations + (reserve?.Iterations ?? 0);

    public double LeastShare => !MayLead ? 1 : main.HasDived ? 0 : FirstDiveShare;

    public bool MayLead { get; }

    private bool IsReserveDue => main is { HasLists: true, HasSolvedRoot: true } && !hasGivenUpReserve
        && limits.Meter.Effort - reserveEffort - (Patience * rootEffort) is > 0 and long overdue
        && reserveEffort < Math.Min(overdue, Math.Sqrt(EqualEffort * overdue));

    /// <inheritdoc cref="LinksOf"/>
    public static PartSearches? For(Problem problem, Limits limits, int threads, Technique off) =>
        LinksOf(problem, limits.Deadline) is Links links
            ? new(problem, links, limits, threads, mayList: (off & Technique.ListedParts) == 0 && links.Layout.Budgets.Count == 0)
            : null;

    /// <summary>Null if the program has no parts, or if they share too much.</summary>
    public static Links? LinksOf(Problem problem, Deadline deadline) =>
        PartFinder.Find(problem.Kkt, MostCopies, FewColumns, deadline) is PartLayout layout ? new(layout, problem.Program) : null;

    public Status TakeTurn(Action? onStep) => IsReserveDue ? TurnOfReserve(reserve ??= onTrees(), onStep) : TurnOfMain(onStep);

    public void Dispose()
    {
        main.Dispose();
        reserve?.Dispose();
    }

    private Status TurnOfMain(Action? onStep)
    {
        Status status = main.TakeTurn(onStep);
        rootEffort = rootEffort == 0 && main.HasSolvedRoot ? limits.Meter.Effort : rootEffort;
        if (status != Status.Unproven || !main.HasLists)
        {
            return status;
        }

        GoOnWith(reserve ?? onTrees(), main);
        return Status.Limit;
    }

    private Status TurnOfReserve(BranchAndPrice trees, Action? onStep)
    {
        long before = limits.Meter.Effort;
        trees.AdoptBound(main);
        Status status = trees.TakeTurn(onStep);
        reserveEffort += limits.Meter.Effort - before;
        if (status == Status.Unproven || main.Bytes + trees.Bytes > limits.Bytes)
        {
            GoOnWith(main, trees);
        }

        return status == Status.Unproven ? Status.Limit : status;
    }

    private void GoOnWith(BranchAndPrice kept, BranchAndPrice dropped)
    {
        kept.AdoptBound(dropped);
        (main, reserve, hasGivenUpReserve, earlierIterations) = (kept, null, true, earlierIterations + dropped.Iterations);
        dropped.Dispose();
    }
}
