using Bilevel.Methods;
using Bilevel.Search;

namespace Bilevel.Distributed;

/// <summary>
/// Shares the best point through a folder among processes with the same program. A point from the folder is judged like any
/// other.
/// </summary>
internal sealed class PointExchange(string folder, Problem problem)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly HashSet<string> known = [];
    private readonly Incumbent incumbent = problem.Incumbent;
    private TimeSpan nextExchange;

    /// <summary>Tells whether it was due.</summary>
    public bool ExchangeIfDue(TimeSpan now)
    {
        bool isDue = now >= nextExchange;
        if (isDue)
        {
            nextExchange = now + Interval;
            Exchange();
        }

        return isDue;
    }

    /// <summary>Takes a better point from the folder, or leaves ours there.</summary>
    public void Exchange()
    {
        lock (gate)
        {
            Take();
            if (incumbent.Best is var (values, objective, ray)
                && StoredPoint.PathOf(folder, problem.Program.Unscale(objective) + 0.0) is string path && known.Add(path))
            {
                int variables = problem.Model.Variables.Count;
                SplitFolder.Write(path, new StoredPoint(values[..variables], values[variables..], ray));
            }
        }
    }

    private void Take()
    {
        int count = problem.Kkt.Quantities.Count;
        foreach (var (path, objective) in StoredPoint.FilesIn(folder))
        {
            double value = objective / problem.Program.Unit;
            if (value < incumbent.Value && !known.Contains(path)
                && StoredPoint.Read(path) is { Others: double[] others } point
                && point.Values.Length + others.Length == count
                && (point.Ray is null ? double.IsFinite(value) : point.Ray.Length == count))
            {
                incumbent.Offer([.. point.Values, .. others], value, point.Ray);
                known.Add(path);
            }
        }
    }
}
