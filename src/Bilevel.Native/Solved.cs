using System.Runtime.InteropServices;
using Bilevel.Reports;
using static Bilevel.Native.Boundary;

namespace Bilevel.Native;

/// <summary>bilevel_outcome.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct Outcome(Result result, int variables, int rows)
{
    public readonly Status Status = result.Status;
    public readonly int HasPoint = result.Solution is null ? 0 : 1, Variables = variables, Rows = rows;
    public readonly double WorstCaseObjective = result.WorstCaseObjective ?? double.NaN;
    public readonly Figures Figures = new(result.Objective, result.Bound, result.Gap, result.Elapsed, result.Iterations);
}

/// <summary>A result with all that its texts need, and the functions that make and read one.</summary>
internal sealed unsafe class Solved
{
    private readonly SharedModel shared;
    private readonly long version;
    private readonly SolveOptions options;
    private readonly Report report = new();
    private readonly Result result;
    private readonly Outcome outcome;

    private Solved(SharedModel shared, Model model, SolveOptions options, Observer caller)
    {
        (this.shared, version, this.options) = (shared, shared.Version, options);
        options = options with { OnProgress = (Action<Progress>)report.Record + caller.Report, OnWarning = caller.Warn };
        result = Solver.Solve(model, options, caller.Cancellation);
        outcome = new(result, model.Variables.Count, model.Rows.Count);
    }

    internal enum TextKind
    {
        Json,
        Summary,
        Report,
        Tables,
    }

    [UnmanagedCallersOnly(EntryPoint = "bilevel_solve")]
    internal static Code Solve(nint model, byte* options, Callbacks* observer, nint* result) => Guard(() =>
    {
        Target(result) = 0;
        using var caller = new Observer(observer);
        SharedModel shared = Handles.Model(model);
        shared.Read(own => *result = Handles.Add(new Solved(shared, own, Options.ForSolve(TextOrNull(options)), caller)));
    });

    [UnmanagedCallersOnly(EntryPoint = "bilevel_result_outcome")]
    internal static Code GetOutcome(nint result, Outcome* outcome) =>
        Guard(() => Target(outcome) = Handles.Result(result).outcome);

    [UnmanagedCallersOnly(EntryPoint = "bilevel_result_point")]
    internal static Code GetPoint(nint result, double* values, double* duals) => Guard(() =>
    {
        Solved solved = Handles.Result(result);
        solved.shared.Read(model => solved.CopyPoint(model, values, duals));
    });

    [UnmanagedCallersOnly(EntryPoint = "bilevel_result_text")]
    internal static Code GetText(nint result, TextKind kind, Callbacks* observer, nint* text) => Guard(() =>
    {
        Target(text) = 0;
        using var caller = new Observer(observer);
        Solved solved = Handles.Result(result);
        solved.shared.Read(model => *text = (nint)Return(solved.TextOf(model, kind, caller.Cancellation)));
    });

    private void CopyPoint(Model model, double* values, double* duals)
    {
        Solution point = result.Solution ?? throw new BadArgumentException("The result has no point.");
        for (int index = 0; values is not null && index < outcome.Variables; index++)
        {
            values[index] = point[model.Variables[index]];
        }

        var replies = model.Followers.Zip(point.Followers).ToDictionary();
        for (int index = 0; duals is not null && index < outcome.Rows; index++)
        {
            Row row = model.Rows[index];
            duals[index] = replies.GetValueOrDefault(row.Level)?.Duals.GetValueOrDefault(row.Name, double.NaN) ?? double.NaN;
        }
    }

    private string TextOf(Model model, TextKind kind, CancellationToken cancellation) => kind switch
    {
        TextKind.Json => result.ToJson(model),
        TextKind.Tables => Json.Of(result.Solution?.Tables ?? []),
        TextKind.Summary => Summary.Of(result, shared.Version == version ? model : null),
        TextKind.Report when shared.Version == version => report.ToHtml(shared.Name, model, options, result, cancellation),
        TextKind.Report => throw new BadArgumentException("The model has been changed since it was solved. Solve it again."),
        _ => throw new BadArgumentException($"There is no kind of text {kind}."),
    };
}
