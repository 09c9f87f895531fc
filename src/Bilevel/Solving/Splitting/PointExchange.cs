using System.Diagnostics;
using System.Globalization;
using Bilevel.Reformulation;
using Bilevel.Search;

namespace Bilevel.Solving;

/// <summary>
/// Shares the best point through a folder. Each point is a file named after its value, so writers never meet and readers
/// open only what would be an improvement. A point from the folder is judged like any other.
/// </summary>
internal sealed class PointExchange(string folder, KktSystem kkt, ComplementarityProgram program, IPointJudge judge) : IPointJudge
{
    private const string Extension = ".json";
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly HashSet<string> known = [];
    private volatile SharedPoint? best;
    private long lastExchange;

    public bool Accept(double[] point, double objective, double error) =>
        Keep(judge.Accept(point, objective, error), new(point, null));

    public bool AcceptRay(double[] point, double[] ray) => Keep(judge.AcceptRay(point, ray), new(point, ray));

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
            if (best is SharedPoint point && known.Add(PathOf(point)))
            {
                SplitFolder.Write(PathOf(point), point);
            }
        }
    }

    private void Take(Incumbent incumbent)
    {
        IEnumerable<string> files = Directory.Exists(folder) ? Directory.EnumerateFiles(folder, $"*{Extension}") : [];
        foreach (string path in files.OrderBy(ValueInName).TakeWhile(path => ValueInName(path) < incumbent.Value))
        {
            if (!known.Contains(path) && SplitFolder.Read<SharedPoint>(path) is SharedPoint point && Fits(point))
            {
                incumbent.Offer(point.Values, ValueOf(point), point.Ray);
                known.Add(path);
            }
        }
    }

    private bool Fits(SharedPoint point) => new[] { point.Values, point.Ray ?? point.Values }
        .All(numbers => numbers.Length == kkt.Quantities.Count && numbers.All(double.IsFinite));

    private bool Keep(bool isAccepted, SharedPoint point)
    {
        best = isAccepted ? point : best;
        return isAccepted;
    }

    private double ValueOf(SharedPoint point) =>
        program.Offset + (kkt.Objective.Entries.Sum(entry => entry.Value * point.Values[entry.Column]) / program.Unit);

    private string PathOf(SharedPoint point) =>
        Path.Join(
            folder,
            (point.Ray is null ? ValueOf(point) : double.NegativeInfinity).ToString(CultureInfo.InvariantCulture) + Extension);

    private static double ValueInName(string path) =>
        double.TryParse(Path.GetFileNameWithoutExtension(path), CultureInfo.InvariantCulture, out double value)
            && !double.IsNaN(value)
            ? value
            : double.PositiveInfinity;

    /// <summary>Values of the KKT system's quantities, and a direction if the model is unbounded.</summary>
    internal sealed record SharedPoint(double[] Values, double[]? Ray);
}
