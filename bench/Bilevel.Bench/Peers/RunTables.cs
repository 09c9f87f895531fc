using Bilevel.Bench.Harness;

namespace Bilevel.Bench.Peers;

/// <summary>Tables with a line for each run.</summary>
internal static class RunTables
{
    public static string Tsv(Contest[] contests) => Tables.Tsv(
        [
            "instance", "family", "solver", "limit", "status", "closed", "seconds", "solving_seconds", "first_point_seconds",
            "megabytes", "objective", "bound", "objection",
        ],
        from contest in contests
        from entry in contest.Runs
        let answer = entry.Value.Answer
        select new object?[]
        {
            contest.Instance.Name, contest.Instance.Family, entry.Key.Name, entry.Value.Limit,
            answer?.Status.ToString().ToLowerInvariant(), contest.IsClosedBy(entry.Key) ? 1 : 0, entry.Value.Seconds,
            answer?.Seconds, answer?.FirstPoint,
            Math.Round(entry.Value.Megabytes, 1), answer?.Objective, answer?.Bound, contest.Objection(entry.Key),
        });

    public static string Objections(Contest[] contests) => Section(
        "Wrong, unverifiable or missing answers",
        ["Solver", "Instance", "Objection"],
        from contest in contests
        from contender in contest.Runs.Keys
        let objection = contest.Objection(contender)
        where objection is not null
        orderby contender.Name
        select new object?[] { contender.Name, contest.Instance.Name, objection });

    /// <summary>A Markdown heading that counts the instances, and their table if there are any.</summary>
    public static string Section(string title, object?[] header, IEnumerable<object?[]> rows) =>
        $"\n## {title}: {rows.Count()}\n" + (rows.Any() ? "\n" + Tables.Markdown(header, rows) : "");

    public static string Time(Contest contest, Contender contender) =>
        (contest.IsClosedBy(contender) ? "" : "open at ") + Tables.Rounded(contest.Seconds(contender));
}
