using System.Diagnostics;
using Bilevel.Methods;
using Bilevel.Search;

namespace Bilevel.Distributed;

/// <summary>
/// Shares the best point through a folder among processes with the same program. A point from the folder is judged like any
/// other.
/// </summary>
internal sealed class PointExchange(string folder, Model model, Problem problem) : IPointJudge
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly HashSet<string> known = [];
    private volatile Tuple<string, StoredPoint>? best;
    private long lastExchange;

    public bool Accept(double[] point, double objective, double error) =>
        problem.Judge.Accept(point, objective, error) && Keep(point, objective, ray: null);

    public bool AcceptRay(double[] point, double[] ray) =>
        problem.Judge.AcceptRay(point, ray) && Keep(point, double.NegativeInfinity, ray);

    public void ExchangeIfDue(Incumbent incumbent)
    {
        if (Stopwatch.GetElapsedTime(lastExchange) >= Interval)
        {
            Exchange(incumbent);
        }
    }

    /// <summary>Takes a better point from the folder, or leaves ours there.</summary>
    public void Exchange(Incumbent incumbent)
    {
        lock (gate)
        {
            lastExchange = Stopwatch.GetTimestamp();
            Take(incumbent);
            if (best is var (path, point) && known.Add(path))
            {
                SplitFolder.Write(path, point);
            }
        }
    }

    private void Take(Incumbent incumbent)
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

    private bool Keep(double[] point, double objective, double[]? ray)
    {
        int variables = model.Variables.Count;
        best = new(StoredPoint.PathOf(folder, objective + 0.0), new(point[..variables], point[variables..], ray));
        return true;
    }
}
