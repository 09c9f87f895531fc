using Bilevel.Methods;
using Bilevel.Search;

namespace Bilevel.Distributed;

/// <summary>
/// Takes up the points that other releases left in a folder. Their multipliers cannot be read and their tolerances are not
/// trusted, so a point only says where to look: each pair keeps its primal side if that holds at the point and its dual side if
/// not, and each integer keeps its value. That leaves one linear program, which holds the point if the point is feasible, so its
/// optimum is at least as good. Fixing the leader's values instead could lose the point, since they are rounded.
/// </summary>
internal sealed class InheritedPoints(Problem problem) : IPointJudge
{

    // A side holds if it is off by this share of its terms. The wider reading is for a point that the narrower one loses.
    private static readonly double[] Nearness = [1e-12, 1e-7];

    private readonly Model model = problem.Model;
    private readonly Choices choices = new(problem.Program);

    /// <summary>Offers the incumbent the best point of the folder that verifies.</summary>
    public void TakeBest(string folder)
    {
        foreach (var (path, _) in StoredPoint.FilesIn(folder))
        {
            if (StoredPoint.Read(path) is StoredPoint point && point.Values.Length >= model.Variables.Count && Take(point.Values))
            {
                return;
            }
        }
    }

    public bool Accept(double[] point, double objective, double error) =>
        problem.Incumbent.Offer(point, objective / problem.Program.Unit, ray: null);

    public bool AcceptRay(double[] point, double[] ray) => problem.Incumbent.Offer(point, double.NegativeInfinity, ray);

    private bool Take(double[] values)
    {
        bool isFound = false;
        foreach (double nearness in Nearness)
        {
            // With no point to begin with, the search tells an empty piece from one that is merely no better.
            var finder = new Incumbent(problem.Program, gap: 0, this);
            var piece = new Node([.. Sides(values, nearness), .. Integers(values)], double.NegativeInfinity);
            new TreeSearch(problem.Program, finder, problem.Limits, TreeSettings.Completion with { Root = piece }).Run();
            problem.Limits.Deadline.ThrowIfPassed();
            isFound |= finder.Value < double.PositiveInfinity;
        }

        return isFound;
    }

    private IEnumerable<Literal> Sides(double[] values, double nearness)
    {
        foreach (var (index, pair) in problem.Kkt.Pairs.Index())
        {
            Entry[] terms = problem.Kkt.DistanceOf(pair.Primal).Entries;
            if (terms.All(term => term.Column < model.Variables.Count))
            {
                double[] parts = [-pair.Primal.Value, .. terms.Select(term => term.Value * values[term.Column])];
                bool holds = Math.Abs(parts.Sum()) <= nearness * parts.Sum(Math.Abs);
                yield return holds ? Literal.PrimalSide(index) : Literal.DualSide(index);
            }
        }
    }

    private IEnumerable<Literal> Integers(double[] values) =>
        from choice in Enumerable.Range(choices.PairCount, choices.Count - choices.PairCount)
        let column = choices.IntegerOf(choice)
        let quantity = problem.Program.Blocks[column.Block].Quantities[column.Variable]
        where quantity < model.Variables.Count
        from literal in choices.Fix(choice, Math.Round(values[quantity]))
        select literal;
}
