namespace Bilevel.Methods;

/// <summary>
/// Points for a model in which an integer follower sees a continuous variable of the leader.
/// <para>
/// The leader may then want to just rule a reply out, and its best value is approached but not attained (Köppe, Queyranne and
/// Ryan 2010). The other trees take "just above" for "at", which keeps their bound true but leaves them without a point there.
/// This one takes it for "above by a margin". It skips what lies within the margin, so it proves nothing.
/// </para>
/// </summary>
internal sealed class MarginSearch(Problem problem, Limits limits, int threads) : IContender
{
    // In a scaled program: clear of the simplex method's tolerance, and yet within the usual gap.
    private const double Margin = 1.0 / (1 << 24);

    private readonly SideTree tree = new(
        problem, new(problem.Kkt, limits.Deadline, linkStep: Margin), limits, new() { Threads = threads });

    public double Bound => double.NegativeInfinity;

    public long Iterations => tree.Tree.Iterations;

    public double LeastShare => 1;

    public static MarginSearch? For(Problem problem, Limits limits, int threads) =>
        Array.Exists(problem.Program.IntegerFollowers, follower => follower.ContinuousLink is not null)
            ? new(problem, limits, threads)
            : null;

    public Status TakeTurn(Action? onStep) =>
        tree.Advance(long.MaxValue, onStep, limits.Meter) == Status.Limit ? Status.Limit : Status.Unproven;

    public void Dispose() => tree.Dispose();
}
