using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Methods;

/// <summary>Puts the state of a search in the model's terms, and tells the user's callback of it.</summary>
internal sealed class Reporter
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly Model model;
    private readonly ComplementarityProgram program;
    private readonly Incumbent incumbent;
    private readonly Judge judge;
    private readonly IMethod search;
    private readonly Deadline deadline;
    private readonly Action<Progress>? onProgress;
    private readonly Lock gate = new();
    private TimeSpan lastReport;

    public Reporter(
        Model model, ComplementarityProgram program, Incumbent incumbent, Judge judge, IMethod search,
        Deadline deadline, Action<Progress>? onProgress)
    {
        (this.model, this.program, this.incumbent, this.judge) = (model, program, incumbent, judge);
        (this.search, this.deadline, this.onProgress) = (search, deadline, onProgress);
        incumbent.Improved = onProgress is null ? null : Report;
    }

    public double? Bound => Math.Min(search.Bound, incumbent.Value) switch
    {
        double bound when !double.IsFinite(bound) => null,
        double bound when incumbent.IsReachedBy(bound) => Objective,
        double bound => (model.Leader.Sign * program.Unscale(bound)) + 0.0,
    };

    private double? Objective => incumbent.IsUnbounded ? null : judge.Best?.Objective;

    /// <summary>What the search should call at each step, if anything.</summary>
    public Action? StepHook(bool isEveryStep) => onProgress is null ? null : isEveryStep ? Report : ReportIfDue;

    private void ReportIfDue()
    {
        if (deadline.Elapsed - lastReport >= Interval)
        {
            Report();
        }
    }

    private void Report()
    {
        lock (gate)
        {
            lastReport = deadline.Elapsed;
            onProgress?.Invoke(new(Objective, Bound, search.Iterations, lastReport));
        }
    }
}
