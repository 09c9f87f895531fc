using Bilevel.Api;
using Bilevel.Distributed;
using Bilevel.Lp;
using Bilevel.Methods;
using Bilevel.Search;

namespace Bilevel.Tests.Search;

/// <summary>Runs one tree alone, which a solve only does as part of a race.</summary>
internal static class Trees
{
    public static Result Solve(
        Model model, bool isLeaderFirst = false, bool liftsBound = false, Technique off = Technique.None, long iterations = long.MaxValue)
    {
        var engines = new Engines(Deadline.Never, 1 << 28);
        var problem = new Problem(model, new(), engines, presolve: true);
        var incumbent = new Incumbent(problem.Program, gap: 0, problem.Judge);
        var search = new TreeSearch(problem.Program, incumbent, engines, threadCount: 1)
        {
            IsLeaderFirst = isLeaderFirst,
            LiftsBound = liftsBound,
            Scouts = !isLeaderFirst,
            Off = off,
            IterationLimit = iterations,
        };
        var reporter = new Reporter(model, problem.Program, incumbent, problem.Judge, search, engines.Deadline, null);
        return problem.Conclude(problem.AnswerWith(search.Run(null), reporter.Bound), search);
    }
}
