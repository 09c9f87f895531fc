using Bilevel.Methods;

namespace Bilevel.Api;

/// <summary>Tells the user's callback how a method is doing: at each better point, and several times a second.</summary>
internal sealed class Reporter(Problem problem, IMethod method, Action<Progress> onProgress)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly Lock gate = new();
    private TimeSpan lastReport;

    public void ReportIfDue()
    {
        if (method.ReportsEveryStep || problem.Limits.Deadline.Elapsed - lastReport >= Interval)
        {
            Report();
        }
    }

    public void Report()
    {
        lock (gate)
        {
            lastReport = problem.Limits.Deadline.Elapsed;
            onProgress(new(problem.Objective, problem.InModelTerms(method.Bound), method.Iterations, lastReport));
        }
    }
}
