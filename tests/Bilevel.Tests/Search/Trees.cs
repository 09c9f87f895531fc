using Bilevel.Api;
using Bilevel.Methods;
using Bilevel.Search;

namespace Bilevel.Tests.Search;

/// <summary>Runs one tree alone, which a solve only does as part of a portfolio.</summary>
internal static class Trees
{
    public static Result Solve(
        Model model, bool isLeaderFirst = false, bool liftsBound = false, Technique off = Technique.None,
        long iterations = long.MaxValue)
    {
        var problem = Problem.Presolved(model, Relaxation.None, gap: 0, new(Deadline.Never, 1 << 28));
        TreeSettings preset = isLeaderFirst ? TreeSettings.LeaderFirst : TreeSettings.DepthFirst;
        TreeSettings settings = preset with { LiftsBound = liftsBound, Off = off, IterationLimit = iterations };
        var tree = new OneTree(new(problem.Program, problem.Incumbent, problem.Limits, settings));
        return Conclusion.Of(problem, tree, tree.Run(null));
    }

    private sealed class OneTree(TreeSearch search) : IMethod
    {
        public double Bound => search.Bound;

        public long Iterations => search.Iterations;

        public Status Run(Action? onStep) => search.Run(onStep);
    }
}
